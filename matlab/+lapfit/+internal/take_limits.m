function [args, limits] = take_limits(args)
%TAKE_LIMITS  The arguments before the first name of a limit; and the limits, as the gateway reads them.
%   They are for calls that have no partial result, and that show nothing unless asked.
names = {'TimeLimit', 'MemoryBudget', 'Progress', 'Display'};
count = 0;
while count < numel(args) && ~lapfit.internal.is_one_of(args{count + 1}, names)
    count = count + 1;
end
lapfit.internal.name_values(args(count + 1:end), names);
limits = lapfit.internal.parse_settings(1, [{'Display', 'off'}, args(count + 1:end)]);
args = args(1:count);
end
