function file = file_name(file)
%FILE_NAME  FILE as the gateway opens it, or an error unless it is text.
if isa(file, 'string') && isscalar(file)
    file = char(file);
end
if ~ischar(file) || ~isrow(file) || any(file == 0)
    error('lapfit:argument', 'FILE is a %s %s; pass the name of a file last', lapfit.internal.size_text(file), class(file));
end
if isunix() && strncmp(file, '~/', 2)
    file = [getenv('HOME'), file(2:end)];
end
end
