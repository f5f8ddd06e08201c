function text = size_text(value)
%SIZE_TEXT  The size of VALUE as in '3-by-4'.
text = regexprep(num2str(size(value)), ' +', '-by-');
end
