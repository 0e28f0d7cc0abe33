// The names that urk has always kept for itself. These lists are closed: any other built-in name gives way to a user's.

const namesIn = (words: string): ReadonlySet<string> => new Set(words.split(/\s+/));

export const reservedKinds = namesIn(
  `shell script file directory link line block replace download extract git wait http probe assert log fetch package repo
  upgrade service start stop restart reload reboot user group authorized_key cron sysctl mount hostname`,
);

/** No kind of a spec's own can be named like one of these. */
export const reservedOptions = namesIn(
  'name when for_each each_as vars as env cwd timeout retries delay register ok_exit rerun creates unless delegate',
);

/** No parameter, variable or result can be named like one of these. */
export const reservedValues = namesIn('facts host groups omit outputs');
