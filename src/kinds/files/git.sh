# Keeping a checkout. Reads git_path, git_url, git_ref, git_force and git_submodules, which the step sets.
# shellcheck disable=SC2154,SC3067 # every shell that urk runs in has -O

# git_modified dirty|untracked: its changed files, but for that sort of change inside submodules.
git_modified() {
  git -C "$git_path" status --porcelain --untracked-files=no --ignore-submodules="$1"
}

# Succeeds if git can work in the checkout, and otherwise sets git_trouble.
git_usable() {
  git_trouble=$(git -C "$git_path" rev-parse --git-dir 2>&1) && return
  git_trouble="git cannot read $git_path: ${git_trouble%%"$nl"*}"
  for git_part in "$git_path" "$git_path/.git"; do
    [ ! -O "$git_part" ] || continue
    git_owner=$(stat -L -c %U -- "$git_part")
    git_trouble="$git_part belongs to $git_owner, and git does not trust it: add \"as: $git_owner\" to the step"
  done
  return 1
}

check_git() {
  git_prepare
  check_path "$git_path/.git" || return 0
  if [ ! -e "$git_path/.git" ]; then
    drift missing
  elif ! command -v git >/dev/null; then
    cannot_look 'git is not installed on the host'
  elif ! git_usable; then
    cannot_look "$git_trouble"
  elif ! git -C "$git_path" rev-parse -q --verify HEAD >/dev/null; then
    drift 'nothing is checked out'
  elif [ "$(git -C "$git_path" config remote.origin.url)" != "$git_url" ]; then
    drift 'its origin is another repository'
  elif ! git_resolve; then
    cannot_look "cannot reach $git_url"
  elif [ -z "$git_wanted" ]; then
    drift "cannot find ${git_ref:-HEAD} at the remote"
  else
    git_compare drift drift_strict
  fi
}

# git_compare REPORT STRICT_REPORT: the checkout against git_wanted and git_full.
git_compare() {
  git_head=$(git -C "$git_path" rev-parse HEAD)
  case $git_head in "$git_wanted"*) ;; *) "$1" "$(printf 'at %.12s, wanted %.12s' "$git_head" "$git_wanted")" ;; esac
  case $git_full in refs/heads/*)
    [ "$(git -C "$git_path" symbolic-ref -q HEAD)" = "$git_full" ] || "$2" "not on the branch ${git_full#refs/heads/}"
    ;;
  esac
  if [ -n "$git_force" ] && [ -n "$(git_modified dirty)" ]; then
    "$1" 'has local changes'
  elif [ -n "$git_force" ] && [ -n "$git_submodules" ] && [ -n "$(git_modified untracked)" ]; then
    "$2" 'a submodule has local changes'
  fi
  if [ -n "$git_submodules" ] && git -C "$git_path" submodule status --recursive 2>/dev/null | grep -q '^[-+U]'; then
    "$1" 'its submodules differ'
  fi
}

update_git() {
  command -v git >/dev/null || fail_unchanged 'git is not installed on the host'
  git_prepare
  umask 022
  resolve_path "$git_path/.git"
  git_resolve || fail_unchanged "cannot reach $git_url"
  [ -n "$git_wanted" ] || fail_unchanged "$git_url has no branch or tag ${git_ref:-HEAD}"
  git_enter
  git_fetch
  [ -n "$git_force" ] || git_require_no_local_work
  remove_on_exit ''
  keep_changes
  git config remote.origin.url "$git_url"
  git config remote.origin.fetch >/dev/null || git config remote.origin.fetch '+refs/heads/*:refs/remotes/origin/*'
  git_check_out
  if [ -n "$git_submodules" ]; then
    git submodule -q sync --recursive
    git_online submodule -q update --init --recursive ${git_force:+--force}
  fi
  git_wanted=$git_commit
  git_compare git_still_differs git_still_differs
}

git_still_differs() {
  fail "its check still fails after the change: $1"
}

# Enters the checkout. A new one goes again if nothing gets checked out.
git_enter() {
  begin_directory "$git_path" '' '' ''
  git_path=$real
  enter_directory "$real"
  if [ ! -e .git ]; then
    git_held=$(ls -A) || fail_unchanged "cannot list $git_path"
    [ -z "$git_held" ] || fail_unchanged "$git_path is not empty, and is not a git checkout"
    remove_on_exit "$git_path/.git"
    git init -q || fail_unchanged "cannot make a repository in $git_path"
  fi
  git_usable || fail_unchanged "$git_trouble"
}

git_require_no_local_work() {
  case $git_full in refs/heads/*) set -- "$git_full" ;; *) set -- ;; esac
  git_head=$(git rev-parse -q --verify HEAD) || git_head=''
  git_changes=$(git_modified dirty)
  # Changed files can stay where only the branch or the origin changes.
  [ "$git_head" != "$git_commit" ] || git_changes=''
  if [ -n "$git_submodules" ] && [ -n "$git_head" ]; then git_changes=$git_changes$(git_moving_submodules_modified); fi
  [ -z "$git_changes" ] || git_refuse "local changes:$nl$git_changes$nl"
  [ -z "$(git_local_commit HEAD "$@")" ] || git_refuse 'commits that the remote lacks; '
}

git_moving_submodules_modified() {
  git -c core.quotePath=false diff-tree -r HEAD "$git_commit" | grep '^:160000 ' | cut -f 2 | while IFS= read -r name; do
    [ ! -e "$name/.git" ] || git -C "$name" status --porcelain --untracked-files=no | sed 's/$/ (in a submodule)/'
  done
}

# refs/urk/ remembers what urk checked out, so that a force-push upstream does not look like local work.
git_check_out() {
  case $git_full in refs/heads/*) git_branch=${git_full#refs/heads/} ;; *) git_branch= ;; esac
  if [ -n "$git_force" ]; then set -- --force; else set -- --no-overwrite-ignore; fi
  git update-ref "refs/urk/$git_commit" "$git_commit"
  if [ -n "$git_branch" ]; then
    git checkout -q "$@" -B "$git_branch" "$git_commit" --
    git branch -q --set-upstream-to="origin/$git_branch" 2>/dev/null || :
  else
    git checkout -q "$@" --detach "$git_commit" --
  fi
}

git_local_commit() {
  git -C "$git_path" rev-list -n 1 --ignore-missing "$@" --not ${git_commit:+"$git_commit"} --remotes --tags --glob=refs/urk --
}

git_refuse() {
  fail_unchanged "$git_path was not changed, as it has $1\"force: true\" would discard them"
}

remove_git() {
  if [ -z "$git_force" ]; then
    resolve_path "$git_path/.git"
    [ -e "$git_path/.git" ] || fail_unchanged "$git_path is not a git checkout; \"force: true\" would remove it"
    git_usable || fail_unchanged "$git_trouble"
    git_changes=$(GIT_OPTIONAL_LOCKS=0 git -C "$git_path" status --porcelain && git_local_commit --all)
    [ -z "$git_changes" ] || git_refuse 'local changes or commits; '
  fi
  remove_tree "$git_path"
}
