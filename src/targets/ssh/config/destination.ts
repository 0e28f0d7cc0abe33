/** A host as the user names it. What is given here wins over the ssh config. */
export interface Destination {
  readonly host: string;
  readonly user?: string;
  readonly port?: number;
  readonly identityFile?: string;
  readonly password?: string;
  /** As on ssh's command line: `-o Option=value -J jump`. */
  readonly sshArguments?: string;
}
