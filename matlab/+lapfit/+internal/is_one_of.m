function [found, place] = is_one_of(word, choices)
%IS_ONE_OF  Whether WORD is text that names one of CHOICES, whatever its case, blanks, hyphens and underscores.
place = [];
if (ischar(word) && isrow(word)) || (isa(word, 'string') && isscalar(word))
    place = find(strcmpi(word, choices));
    if isempty(place)
        place = find(strcmpi(regexprep(char(word), '[ _-]', ''), choices));
    end
end
found = ~isempty(place);
end
