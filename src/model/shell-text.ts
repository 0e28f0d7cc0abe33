/** A user's shell text after rendering. */
export interface ShellText {
  /** Self-contained code in which every value stays text. A `#!` line stays first. */
  readonly code: string;
  /** The text with its values written in, for labels. Never executed. */
  readonly display: string;
  /** What is hashed: code and values in turn, independent of how `code` hands the values over. */
  readonly meaning: readonly string[];
}
