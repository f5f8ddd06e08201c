function [info, args] = take_info(args)
%TAKE_INFO  The info of a learned Laplacian, if ARGS start with one, or else []; and the other arguments.
info = [];
if ~isempty(args) && lapfit.internal.has_fields(args{1}, {'objective', 'components'})
    info = args{1};
    args(1) = [];
end
end
