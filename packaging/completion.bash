# Bash completion for hydlac and its link hylagi. Options come from --help, so they never go stale.

_hydlac() {
  local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]}
  # Bash splits --emit=dot into three words.
  if [[ $word == = ]]; then
    word=
  elif [[ $option == = ]]; then
    option=${COMP_WORDS[COMP_CWORD - 2]}
  fi

  local choices
  case $option in
    --emit) choices="automaton ast ir hierarchy dot svg spaceex flowstar dreach smt2" ;;
    --format) choices="text json hydat csv" ;;
    --coincidences) choices="listed composed" ;;
    --engine) choices="exact enclosure induction equivalence folding" ;;
    -p | --phase | -t | --time | -e | --epsilon | -j | --jobs | -D | --define | --at | --reach | \
      --assume | --digits | --effort | --samples | --shard | --timeout | --variables | \
      --infinitesimals)
      COMPREPLY=()
      return
      ;;
    *) [[ $word == -* ]] && choices=$("$1" --help | grep -oE '^  (-.,)?--[a-z_-]+' | grep -oE -- '--.*') ;;
  esac
  if [[ -n $choices ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
    return
  fi

  compopt -o filenames 2>/dev/null
  local hidden='!*.hydla'
  [[ $option =~ ^(-o|--output|--plot|--report)$ || " ${COMP_WORDS[*]} " == *" --merge "* ]] && hidden=
  mapfile -t COMPREPLY < <(compgen -d -- "$word"; compgen -f -X "$hidden" -- "$word")
}

complete -F _hydlac hydlac hylagi
