# Completion for pcepd and pcepctl. Every word comes from the programs, so none is listed here.
# A table has a line for each word: the word, then its keywords or a placeholder if it takes a value.

_pcep_bridge_value_of() {
    local word value
    while read -r word value; do
        [[ $word == "$2" ]] && echo "$value"
    done <<<"$1"
}

# The table, the operands' keywords, the word so far and the one before it.
_pcep_bridge_reply() {
    local value choices
    value=$(_pcep_bridge_value_of "$1" "$4")
    case $value in
    FILE | PATH) choices=(-f) ;;
    DIR) choices=(-d) ;;
    [A-Z]*) return 0 ;;
    ?*) choices=(-W "$value") ;;
    *)
        if [[ $3 == -* ]]; then
            choices=(-W "$(grep -o '^-[^ ]*' <<<"$1")")
        elif [[ $2 ]]; then
            choices=(-W "$2")
        else
            choices=(-f)
        fi
        ;;
    esac
    [[ ${choices[0]} == -W ]] || compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen "${choices[@]}" -- "$3")
}

_pcepd() {
    local table
    table=$("$1" --help 2>/dev/null |
        sed -nE 's/^ +((-.), )?(--[a-z0-9-]+)( [A-Z]+)?.*/\2\4\n\3\4/p' | grep '^-')
    _pcep_bridge_reply "$table" "" "$2" "$3"
}

_pcepctl() {
    local table keywords word
    table=$("$1" --completions 2>/dev/null)
    keywords=$(grep -v '^-' <<<"$table")
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        if grep -qxF -- "$word" <<<"$keywords"; then
            table=$("$1" --completions "$word")
            keywords=$(_pcep_bridge_value_of "$table" SYNOPSIS | sed 's/\[[^]]*\]//g' |
                tr ' |' '\n' | grep -x '[a-z][a-z0-9-]*')
            break
        fi
    done
    _pcep_bridge_reply "$table" "$keywords" "$2" "$3"
}

complete -F _pcepd pcepd
complete -F _pcepctl pcepctl
