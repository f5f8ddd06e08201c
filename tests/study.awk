# Checks the quick study: every row is there, and with many samples the true graphs are recovered.
NR > 1 { rows++ }
$1 == "tree" && $2 == 0.95 && $4 == "A2" { few = $3 == 0.5 ? $6 : few; many = $3 == 1000 ? $6 : many }
$1 == "sparse" && $2 == 0.95 && $3 == 1000 && $4 == "refined" { sparse = $6 }
END {
    if (rows == 90 && few < 0.9 && many > 0.95 && sparse > 0.8) exit
    print "The quick study is off:", rows, few, many, sparse
    exit 1
}
