function place = choose(word, choices, what)
%CHOOSE  The place of WORD among CHOICES, or an error that lists them.
[found, place] = lapfit.internal.is_one_of(word, choices);
if found
    return
elseif (ischar(word) && isrow(word)) || (isa(word, 'string') && isscalar(word))
    shown = ['''', char(word), ''''];
else
    shown = ['a ', lapfit.internal.size_text(word), ' ', class(word)];
end
error('lapfit:argument', '%s is no known %s; use one of %s', shown, what, strjoin(choices, ', '));
end
