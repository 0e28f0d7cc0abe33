# Asking the remote. Reads git_url, git_ref, git_depth and git_credentials, which the step sets.
# shellcheck disable=SC2154,SC2034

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

# Sets git_commit, in the current checkout. Another origin is asked by its address, and stays unknown to the checkout.
git_fetch() {
  git_remote=origin
  [ "$(git config remote.origin.url)" = "$git_url" ] || git_remote=$git_url
  set -- fetch -q ${git_depth:+"--depth=$git_depth"} "$git_remote"
  case $git_full in
    refs/heads/*) git_online "$@" "+$git_full:refs/remotes/origin/${git_full#refs/heads/}" ;;
    refs/tags/*) git_online "$@" "+$git_full:$git_full" ;;
    ?*) git_online "$@" "$git_full" ;;
    # Not every server hands out a commit by its name, and none by a short one.
    *) git_has_wanted || git_online "$@" "$git_wanted" 2>/dev/null || git_fetch_all ;;
  esac || fail_unchanged "cannot fetch from $git_url"
  # A branch may have moved on since it was listed.
  [ -z "$git_full" ] || git_wanted=FETCH_HEAD
  git_commit=$(git rev-parse -q --verify "$git_wanted^{commit}") || fail_unchanged "$git_url has no commit $git_ref"
}

git_fetch_all() {
  set -- "$git_remote" '+refs/heads/*:refs/remotes/origin/*' '+refs/tags/*:refs/tags/*'
  git_online fetch -q "$@" || return
  git_has_wanted || [ ! -s "$(git rev-parse --git-dir)/shallow" ] || git_online fetch -q --unshallow "$@"
}

git_has_wanted() {
  git cat-file -e "$git_wanted^{commit}" 2>/dev/null
}
