# Copies a man page's template. The line @HELP@ becomes the file `help`, and the line @MANUAL@ the
# section about `program` of the Markdown file `manual`.

function replace_all(text, old, new,    done, at) {
    done = ""
    while ((at = index(text, old)) > 0) {
        done = done substr(text, 1, at - 1) new
        text = substr(text, at + length(old))
    }
    return done text
}

function literal(text) {
    text = replace_all(replace_all(text, "\\", "\\e"), "-", "\\-")
    return (text ~ /^[.']/ ? "\\&" : "") text
}

# A link keeps its words. Code is bold, and may go on in the next line.
function prose(text,    pieces, count, i) {
    while (match(text, /\[[^][]*\]\([^)]*\)/)) {
        link = substr(text, RSTART + 1, RLENGTH - 1)
        text = substr(text, 1, RSTART - 1) substr(link, 1, index(link, "](") - 1) \
            substr(text, RSTART + RLENGTH)
    }
    sub(/^ +/, "", text)
    count = split(literal(text), pieces, "`")
    text = pieces[1]
    for (i = 2; i <= count; i++)
        text = text ((in_code = !in_code) ? "\\fB" : "\\fR") pieces[i]
    return text
}

function table_row(line,    cells, count, i) {
    count = split(replace_all(line, "\\|", "\001"), cells, / *\| */)
    print ".TP"
    for (i = 2; i < count; i++)
        print prose(replace_all(cells[i], "\001", "|"))
}

function start_block(request) {
    if (request != "")
        print request
    pending = ""
}

function convert(line) {
    table_line = line ~ /^\|/ ? table_line + 1 : 0
    if (line ~ /^```/) {
        start_block((in_example = !in_example) ? ".PP\n.EX" : ".EE")
    } else if (in_example) {
        print literal(line)
    } else if (line == "") {
        pending = after_heading ? "" : ".PP"
    } else if (line ~ /^#/) {
        start_block(".SS " prose(substr(line, index(line, " "))))
    } else if (table_line > 2) {
        table_row(line)
    } else if (line ~ /^- /) {
        start_block(".IP \\(bu 2\n" prose(substr(line, 3)))
    } else if (!table_line) {
        start_block(pending)
        print prose(line)
    }
    after_heading = line ~ /^#/
}

$0 == "@HELP@" {
    while ((getline line < help) > 0)
        print literal(line)
    next
}

$0 == "@MANUAL@" {
    while ((getline line < manual) > 0) {
        if (line ~ /^## /) {
            after_heading = wanted = line == "## " program
            found += wanted
        } else if (wanted) {
            convert(line)
        }
    }
    if (!found) {
        print manual " has no section about " program > "/dev/stderr"
        exit 1
    }
    next
}

{ print }
