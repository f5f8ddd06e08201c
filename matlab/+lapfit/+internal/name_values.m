function given = name_values(args, names)
%NAME_VALUES  A struct of the name-value pairs in ARGS, under the spellings in NAMES. The last value counts.
given = struct();
for k = 1:2:numel(args)
    name = names{lapfit.internal.choose(args{k}, names, 'option')};
    if k == numel(args)
        error('lapfit:argument', '%s has no value; put one after it', name);
    end
    given.(name) = args{k + 1};
end
end
