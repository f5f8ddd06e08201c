function relayed = relay(callback, name, convert)
%RELAY  A handle that gives a callback's answer and its error, so that no error unwinds the library.
%   CONVERT(ANSWER, NAME, ARGS) checks the answer, and puts it as the gateway reads it. By default it must
%   be true or false.
if nargin < 3
    convert = @truth;
end
call = @guarded;
relayed = @(varargin) call(callback, name, convert, varargin);
end

function [answer, failure] = guarded(callback, name, convert, args)
failure = [];
try
    answer = callback(args{:});
    answer = convert(answer, name, args);
catch caught
    answer = false;
    failure = struct('identifier', caught.identifier, 'message', caught.message);
end
end

function answer = truth(answer, name, ~)
if ~isscalar(answer) || ~(islogical(answer) || isnumeric(answer))
    error('lapfit:callback', '%s gave a %s %s; it must give true or false', name, lapfit.internal.size_text(answer), class(answer));
end
answer = logical(full(answer));
end
