function code = stop_code(stop)
%STOP_CODE  The number under which the field stop is saved.
stops = {'converged', 'stalled', 'iteration limit', 'time limit', 'cancelled', 'memory limit', 'estimate', 'inexact solves'};
code = lapfit.internal.choose(stop, stops, 'stop') - 1;
end
