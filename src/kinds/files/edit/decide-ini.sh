# shellcheck disable=SC2034,SC2016 # edit_program runs it, and it is awk
# The decision for the shape `ini`, as decide.sh describes decisions. Its text is the section, the option, the
# separator (empty to follow the file, or `none` for a bare option), and the values.
ini_decisions='
  function trimmed(line) { sub(/^[ \t]+/, "", line); sub(/[ \t]+$/, "", line); return line "" }

  function option_of(line) { sub(/=.*/, "", line); return trimmed(line) }

  function value_of(line) { return sub(/^[^=]*=/, "", line) ? trimmed(line) : "\n" }

  function indent_of(line) { match(line, /^[ \t]*/); return substr(line, 1, RLENGTH) }

  function says_nothing(line) { return line ~ /^[ \t]*([#;].*)?$/ }

  function is_header(line) { return line ~ /^[ \t]*[[].*][ \t]*([#;].*)?$/ }

  function section_of(line) { sub(/^[ \t]*[[]/, "", line); sub(/][ \t]*([#;].*)?$/, "", line); return trimmed(line) }

  function continues(i) {
    if (old[i] ~ /\\$/) return 1
    return i < total && !says_nothing(old[i + 1]) && !is_header(old[i + 1]) && old[i + 1] !~ /=/ && old[i] ~ /=/ &&
      length(indent_of(old[i + 1])) > length(indent_of(old[i]))
  }

  # Sets "own" to the lines of the option, "section_end" to the last line of its section that says something, "remark"
  # to one where the option is commented out, and "model" to the nearest line that shows how options are written.
  function scan_ini(section, option,  i, inside, line) {
    owned = section_end = remark = 0; model = ""
    has_section = inside = section == ""
    for (i = 1; i <= total; i++) {
      line = old[i]
      if (is_header(line)) {
        if ((inside = section_of(line) == section && section != "")) { has_section = 1; section_end = i }
      } else if (says_nothing(line)) {
        if (inside && sub(/^[ \t]*[#;]+/, "", line) && line ~ /=/ && option_of(line) == option) remark = i
      } else {
        if (line ~ /=/ && (inside || model == "")) model = line
        if (inside) section_end = i
        if (inside && option_of(line) == option) own[++owned] = i
      }
    }
  }

  # Comments above the next section are taken to belong to that.
  function drop_section(section,  i, j, from) {
    for (i = 1; i <= total; i++) {
      if (is_header(old[i])) from = section_of(old[i]) == section ? i : 0
      if (from && !says_nothing(old[i])) for (j = from; j <= i; j++) { dropped[j] = 1; from = i }
    }
    return has_section ? "the section is there, wanted absent" : "ok"
  }

  function ini_line(start, separator, value) {
    if (separator == "none") return start
    if (value == "") sub(/[ \t]+$/, "", separator)
    return start separator value
  }

  function separator_of(line) { return match(line, /[ \t]*=[ \t]*/) ? substr(line, RSTART, RLENGTH) : " = " }

  function decide_ini(  section, option, separator, values, value, i, line, differs) {
    section = text[1]; option = text[2]; separator = text[3]; values = count - 3
    for (i = 1; i <= values; i++) value[i] = separator == "none" ? "\n" : text[i + 3]
    count = 0
    scan_ini(section, option)
    if (option == "") return drop_section(section)
    for (i = 1; i <= owned; i++) {
      if (continues(own[i])) { broken = 1; return "the option has a value of several lines" }
      if (i > values) { dropped[own[i]] = differs = 1; continue }
      line = old[own[i]]
      if (value_of(line) == value[i]) continue
      changed[own[i]] = ini_line(indent_of(line) option, separator == "none" ? separator : separator_of(line), value[i])
      differs = 1
    }
    if (state == "absent") return differs ? "the option is there, wanted absent" : "ok"
    if (owned >= values) return differs ? "the option differs" : "ok"
    at = (owned ? own[owned] : remark ? remark : has_section ? section_end : total) + 1
    if (!has_section && total && old[total] != "") text[++count] = ""
    if (!has_section) text[++count] = "[" section "]"
    if (separator == "") separator = separator_of(model)
    for (i = owned + 1; i <= values; i++) text[++count] = ini_line(indent_of(model) option, separator, value[i])
    return owned ? "the option differs" : "the option is missing"
  }
'
