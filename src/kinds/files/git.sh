# Reads git_path, git_url, git_ref, git_depth, git_force, git_submodules and git_credentials, which the step sets.
# shellcheck disable=SC2154

git_prepare() {
  export GIT_TERMINAL_PROMPT=0 GIT_OPTIONAL_LOCKS=0
  # A helper keeps the password out of git's command lines and out of .git/config.
  # shellcheck disable=SC2016 # git's own shell expands it
  git_helper='!f() { [ "$1" != get ] || printf %s "$URK_GIT_CREDENTIALS"; }; f'
  export URK_GIT_CREDENTIALS="$git_credentials"
}

git_online() {
  if [ -z "$git_credentials" ]; then
    git "$@"
  else
    git_server=${git_url#*://}
    git -c credential.helper= -c "credential.${git_url%%://*}://${git_server%%/*}.helper=$git_helper" "$@"
  fi
}

# Sets git_wanted to the commit that the remote has for the ref, and git_full to the ref's full name.
git_resolve() {
  git_wanted='' git_full=''
  if git_names_commit && [ ${#git_ref} -ge 40 ]; then
    git_wanted=$git_ref
    return 0
  fi
  if [ -z "$git_ref" ]; then
    git_listing=$(git_online ls-remote --symref -- "$git_url" HEAD) || return
    git_full=$(printf '%s\n' "$git_listing" | awk '$1 == "ref:" && $3 == "HEAD" { print $2 }')
    git_wanted=$(git_listed HEAD) git_full=${git_full:-HEAD}
    return 0
  fi
  git_listing=$(git_online ls-remote -- "$git_url" "$git_ref" "$git_ref^{}") || return
  for git_full in "refs/heads/$git_ref" "refs/tags/$git_ref" "$git_ref"; do
    git_wanted=$(git_listed "$git_full")
    [ -z "$git_wanted" ] || return 0
  done
  git_full=
  if git_names_commit; then git_wanted=$git_ref; fi
}

# An annotated tag is listed twice; the later line has its commit.
git_listed() {
  printf '%s\n' "$git_listing" | name=$1 awk '
    $2 == ENVIRON["name"] || $2 == ENVIRON["name"] "^{}" { commit = $1 } END { print commit }'
}

git_names_commit() {
  case $git_ref in *[!0-9a-f]*) return 1 ;; esac
  [ ${#git_ref} -ge 7 ]
}

git_modified() {
  git -C "$git_path" status --porcelain --untracked-files=no --ignore-submodules=dirty
}

check_git() {
  git_prepare
  if [ ! -e "$git_path/.git" ]; then
    drift missing
  elif ! git_head=$(git -C "$git_path" rev-parse -q --verify HEAD 2>/dev/null); then
    drift 'nothing is checked out, or git cannot read it'
  elif [ "$(git -C "$git_path" config remote.origin.url)" != "$git_url" ]; then
    drift 'its origin is another repository'
  elif ! git_resolve 2>/dev/null || [ -z "$git_wanted" ]; then
    drift "cannot find ${git_ref:-HEAD} at the remote"
  else
    case $git_head in "$git_wanted"*) ;; *) drift "$(printf 'at %.12s, wanted %.12s' "$git_head" "$git_wanted")" ;; esac
    [ -z "$git_force" ] || [ -z "$(git_modified)" ] || drift 'has local changes'
    if [ -n "$git_submodules" ] && git -C "$git_path" submodule status --recursive 2>/dev/null | grep -q '^[-+U]'; then
      drift 'its submodules differ'
    fi
  fi
}

update_git() {
  command -v git >/dev/null || fail 'git is not installed on the host'
  git_prepare
  umask 022
  git_resolve || fail "cannot reach $git_url"
  [ -n "$git_wanted" ] || fail "$git_url has no branch or tag ${git_ref:-HEAD}"
  if [ ! -e "$git_path/.git" ]; then
    [ -z "$(ls -A -- "$git_path" 2>/dev/null)" ] || fail "$git_path is not empty, and is not a git checkout"
    make_directory "$git_path" '' '' ''
    git init -q -- "$git_path"
  fi
  cd -- "$git_path" || exit
  git_changes=$(git_modified)
  [ -z "$git_changes" ] || [ -n "$git_force" ] || git_refuse "local changes:$nl$git_changes$nl"
  git config remote.origin.url "$git_url"
  git config remote.origin.fetch >/dev/null || git config remote.origin.fetch '+refs/heads/*:refs/remotes/origin/*'
  git_fetch
  git_check_out
  [ -z "$git_submodules" ] || { git submodule -q sync --recursive && git_online submodule -q update --init --recursive; }
}

git_fetch() {
  set -- fetch -q ${git_depth:+"--depth=$git_depth"} origin
  case $git_full in
    refs/heads/*) git_online "$@" "+$git_full:refs/remotes/origin/${git_full#refs/heads/}" ;;
    refs/tags/*) git_online "$@" "+$git_full:$git_full" ;;
    ?*) git_online "$@" "$git_full" ;;
    *)
      # Not every server hands out a commit by its name, and none by a short one.
      git cat-file -e "$git_wanted^{commit}" 2>/dev/null || git_online "$@" "$git_wanted" 2>/dev/null ||
        git_online fetch -q --tags origin
      ;;
  esac
  # A branch may have moved on since it was listed.
  [ -z "$git_full" ] || git_wanted=FETCH_HEAD
  git_commit=$(git rev-parse -q --verify "$git_wanted^{commit}") || fail "$git_url has no commit $git_ref"
}

# refs/urk/ remembers what urk checked out, so that a force-push upstream does not look like local work.
git_check_out() {
  case $git_full in refs/heads/*) git_branch=${git_full#refs/heads/} ;; *) git_branch= ;; esac
  if [ -n "$git_force" ]; then
    set -- --force
  else
    set -- --no-overwrite-ignore
    [ -z "$(git_local_commit HEAD ${git_branch:+"$git_full"})" ] || git_refuse 'commits that the remote lacks; '
  fi
  git update-ref "refs/urk/$git_commit" "$git_commit"
  if [ -n "$git_branch" ]; then
    git checkout -q "$@" -B "$git_branch" "$git_commit" --
    git branch -q --set-upstream-to="origin/$git_branch" 2>/dev/null || :
  else
    git checkout -q "$@" --detach "$git_commit" --
  fi
}

git_local_commit() {
  git -C "$git_path" rev-list -n 1 --ignore-missing "$@" --not --remotes --tags --glob=refs/urk --
}

git_refuse() {
  fail "$git_path was not changed, as it has $1\"force: true\" would discard them"
}

remove_git() {
  if [ -z "$git_force" ]; then
    [ -e "$git_path/.git" ] || fail "$git_path is not a git checkout; \"force: true\" would remove it"
    git_changes=$(git -C "$git_path" status --porcelain && git_local_commit --all)
    [ -z "$git_changes" ] || git_refuse 'local changes or commits; '
  fi
  remove_tree "$git_path"
}
