function [keeps_loops, args] = take_loops(args)
%TAKE_LOOPS  The option Loops, which is true by default, and the other arguments.
keeps_loops = 1;
for k = numel(args) - 1:-2:1
    if lapfit.internal.is_one_of(args{k}, {'Loops'})
        keeps_loops = lapfit.internal.real_scalar(args{k + 1}, 'Loops');
        args(k:k + 1) = [];
        break
    end
end
if keeps_loops ~= 0 && keeps_loops ~= 1
    error('lapfit:argument', 'Loops is %g; use true or false', keeps_loops);
end
end
