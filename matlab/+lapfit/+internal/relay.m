function relayed = relay(callback, name)
%RELAY  A handle that gives a callback's answer and its error, so that no error unwinds the library.
call = @guarded;
relayed = @(varargin) call(callback, name, varargin);
end

function [answer, failure] = guarded(callback, name, args)
failure = [];
try
    answer = callback(args{:});
    if ~isscalar(answer) || ~(islogical(answer) || isnumeric(answer))
        error('lapfit:callback', '%s gave a %s %s; it must give true or false', name, lapfit.internal.size_text(answer), class(answer));
    end
    answer = logical(full(answer));
catch caught
    answer = false;
    failure = struct('identifier', caught.identifier, 'message', caught.message);
end
end
