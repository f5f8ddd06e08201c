function [own, settings] = take_options(args, own)
%TAKE_OPTIONS  A call's own options, over their defaults in OWN; and its limits, as the gateway reads them.
%   It is for calls that have no partial result, and that show nothing unless asked.
persistent quiet
if isempty(quiet)
    quiet = lapfit.internal.parse_settings(1, {'Display', 'off'});
end
settings = quiet;
if isempty(args)
    return
end
given = lapfit.internal.name_values(args, [fieldnames(own)', {'Threads', 'TimeLimit', 'MemoryBudget', 'Progress', 'Display'}]);
passed_on = {};
for field = fieldnames(given)'
    name = field{1};
    if isfield(own, name)
        own.(name) = given.(name);
    else
        passed_on = [passed_on, {name, given.(name)}]; %#ok<AGROW>
    end
end
if ~isempty(passed_on)
    settings = lapfit.internal.parse_settings(1, [{'Display', 'off'}, passed_on]);
end
end
