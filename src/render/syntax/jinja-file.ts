/** A `.j2` file. */
export interface JinjaFile {
  readonly source: string;
  readonly file: string;
}

/** `from` is the included file that asks, if it is not the first file. Undefined means that there is no such file. */
export type Include = (name: string, from?: string) => JinjaFile | undefined;
