# Bash completion for weft. Commands and options are read from the program's own help.
_weft() {
    local program=${COMP_WORDS[0]} word=${COMP_WORDS[COMP_CWORD]} choices=
    if ((COMP_CWORD == 1)); then
        choices="$("$program" --help | sed -n 's/^  \([a-z]*\)   *[A-Z].*/\1/p') --help --version"
    else
        case ${COMP_WORDS[COMP_CWORD - 1]} in
        --isa) choices='portable avx2 avx512 neon' ;;
        --type) choices='png exr dds npy' ;;
        --link) choices='register semantic' ;;
        --samples) choices='1 2 4 8 16' ;;
        --shader-model) choices='3 4 5 6' ;;
        --topology) choices=$(echo point_list triangle_fan {line,triangle}_{list,strip}{,_adj} patch_list_{1..32}) ;;
        *)
            if [[ $word == -* ]]; then
                choices=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null |
                    sed -n 's/^  [- ].[, ] \(--[a-z-]*\).*/\1/p')
            elif ((COMP_CWORD == 2)) && [[ ${COMP_WORDS[1]} == dump ]]; then
                choices='ir steps jit'
            fi
            ;;
        esac
    fi
    # With no match, `-o default` completes a file's name.
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _weft weft
