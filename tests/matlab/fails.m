function fails(identifier, words, call)
%FAILS  Require that CALL raises an error with this identifier, and these words in its message.
try
    call();
catch failure
    assert(strcmp(failure.identifier, identifier) && ~isempty(strfind(failure.message, words)), ...
        'got [%s] %s', failure.identifier, failure.message);
    return
end
error('%s raised no error', func2str(call));
end
