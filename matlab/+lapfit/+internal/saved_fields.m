function fields = saved_fields(fields)
%SAVED_FIELDS  Rows of a type and its values, as in the tables of docs/saving.md, put as the gateway reads them.
%   The values of the type 'edges' are a Laplacian.
for k = 1:size(fields, 1)
    if strcmp(fields{k, 1}, 'edges')
        % The lower triangle has the edges in their order. Averaging it with the upper would lose the least weights.
        lapfit.internal.laplacian(fields{k, 2}, 'a Laplacian');
        [j, i, weight] = find(-tril(double(fields{k, 2}), -1));
        fields{k, 2} = {i, j, weight};
    else
        fields{k, 2} = full(lapfit.internal.real_array(fields{k, 2}, 'a field of the struct'));
    end
end
fields = fields';
end
