/** How `warn_user` starts a line. Hardly any other output holds the first byte, so hardly any is held back. */
const MARK = Buffer.from('\x1furk: warning: ');
const LONGEST = 4096;

/** Lifts the warnings of a kind's shell out of a step's output, wherever the chunks end. */
export class WarningLines {
  private held: Buffer = Buffer.alloc(0);

  constructor(private readonly warn: (message: string) => void) {}

  /** Returns the rest, as far as it cannot be the start of a warning. */
  take(chunk: Buffer): Buffer {
    let rest = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk;
    const passed: Buffer[] = [];
    let from = 0;
    this.held = Buffer.alloc(0);
    for (let at = rest.indexOf(0x1f); at !== -1; at = rest.indexOf(0x1f, from)) {
      const line = rest.subarray(at, at + LONGEST);
      const end = line.indexOf('\n');
      const length = Math.min(MARK.length, line.length);
      from = at + 1;
      if (MARK.compare(line, 0, length, 0, length) !== 0 || (end === -1 && line.length === LONGEST)) continue;
      passed.push(rest.subarray(0, at));
      if (end === -1) this.held = line;
      else this.warn(line.subarray(MARK.length, end).toString());
      [rest, from] = [rest.subarray(end === -1 ? rest.length : at + end + 1), 0];
    }
    return passed.length > 0 ? Buffer.concat([...passed, rest]) : rest;
  }

  /** What was held back for nothing. */
  end(): Buffer {
    return this.held;
  }
}
