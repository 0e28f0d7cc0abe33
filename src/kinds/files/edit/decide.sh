# shellcheck disable=SC2034 # edit_program runs it
# The part of edit_program that decides, in awk. A decision gives a verdict. It drops some of the `old` lines, has some
# `changed` in their place, and puts the `text` before the old line `at`. The shapes, and their text:
#   line      the line, unless it is absent and has a pattern
#   expanded  for each line that matches, what it becomes
#   block     the lines, with both markers
#   ini       see decide-ini.sh
edit_decisions='
  function decide() {
    if (shape == "block") return decide_block()
    if (shape == "ini") return decide_ini()
    if (shape == "expanded" || state == "present" && which ~ /^(first|last|all)$/) return decide_matches()
    return decide_line()
  }

  function decide_line(  i, same, others) {
    for (i = 1; i <= total; i++) {
      if (count && old[i] == text[1]) same++
      else if (pattern != "" && old[i] ~ pattern) others++
      else continue
      dropped[i] = 1
      if (!at) at = i
    }
    if (state == "absent") { at = 0; return same + others ? "the line is there, wanted absent" : "ok" }
    if (which == "unset" && same + others > 1)
      warning = (same + others) " lines match, and all but the first are removed. \"matches\" (first, last or all) keeps them"
    if (others) return "the line differs"
    if (same) return "ok"
    at = place()
    return "the line is missing"
  }

  # The line itself counts as a match, or the next run would take the next one.
  function decide_matches(  i, found, number, wanted, differs) {
    for (i = 1; i <= total; i++) {
      if (!(old[i] ~ pattern || shape == "line" && old[i] == text[1])) continue
      number[++found] = i
    }
    if (shape == "expanded" && found != count) { broken = 1; return "the pattern matches other lines in sed than in awk" }
    if (!found && shape == "line") { at = place(); return "the line is missing" }
    for (i = which == "last" && found ? found : 1; i <= found; i++) {
      wanted = text[shape == "line" ? 1 : i]
      if (old[number[i]] != wanted) { changed[number[i]] = wanted; differs = 1 }
      if (which == "first") break
    }
    return differs ? "the line differs" : "ok"
  }

  function decide_block(  i, begins, ends, last, same) {
    for (i = 1; i <= total; i++) {
      if (old[i] == text[1]) { begins++; at = i }
      if (old[i] == text[count]) { ends++; last = i }
    }
    if (!begins && !ends) {
      if (state == "absent") return "ok"
      at = place()
      return take_over() ? "the lines of the block are there without its markers" : "the block is missing"
    }
    if (begins != 1 || ends != 1 || last < at) { broken = 1; return "the markers of the block are not one pair" }
    same = last - at + 1 == count
    for (i = at; i <= last; i++) { dropped[i] = 1; if (same && old[i] != text[i - at + 1]) same = 0 }
    if (state == "absent") { at = 0; return "the block is there, wanted absent" }
    return same ? "ok" : "the block differs"
  }

  # Finds the very lines of a block, bare or between the markers of Ansible. They must lie in no other block, and where
  # the block would go if a pattern places it.
  function take_over(  i, j, size, inside, first, last) {
    size = count - 2
    for (i = 1; size && i + size - 1 <= total; i++) {
      if (i > 1 && old[i - 1] ~ /BEGIN/) inside = 1
      else if (i > 1 && old[i - 1] ~ /END/) inside = 0
      for (j = 0; j < size && old[i + j] == text[j + 2]; j++) continue
      if (j < size) continue
      first = i; last = i + size - 1
      if (inside && last < total && old[i - 1] ~ /BEGIN ANSIBLE MANAGED/ && old[last + 1] ~ /END ANSIBLE MANAGED/) { first--; last++ }
      else if (inside) continue
      if (after before != "" && (at < first || at > last + 1)) continue
      for (j = at = first; j <= last; j++) dropped[j] = 1
      return 1
    }
    return 0
  }

  function place(  i) {
    if (after != "") for (i = total; i >= 1; i--) if (old[i] ~ after) return placed_by(after, i + 1)
    if (before != "") for (i = 1; i <= total; i++) if (old[i] ~ before) return placed_by(before, i)
    return after before == "BOF" ? 1 : total + 1
  }

  function placed_by(word, number) {
    if (word == "BOF" || word == "EOF")
      warning = word " is a pattern, and a line holds it. Write (" word ") for that line, insert_before: ^ for the start, or nothing for the end"
    return number
  }
'
