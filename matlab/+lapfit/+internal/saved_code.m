function code = saved_code(kind)
%SAVED_CODE  The number of a kind of saved object.
code = find(strcmp(kind, {'graph', 'result', 'transform', 'set', 'bank', 'codebook'})) - 1;
end
