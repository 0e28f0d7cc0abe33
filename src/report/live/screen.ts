import type { createLogUpdate } from 'log-update';

export interface Terminal {
  readonly write: (text: string) => void;
  readonly columns: number;
  readonly rows: number;
}

export interface Screen {
  /** Adds to the scroll-back, above the part that redraws. */
  readonly print: (text: string) => void;
  /** Gives the function that resumes. */
  readonly pause: () => () => void;
  /** Removes the part that redraws; later text is written at once. */
  readonly close: () => void;
}

const FRAME_MS = 100;

/** The cursor stays visible, so that no way of dying can leave the terminal without one. */
export function openScreen(terminal: Terminal, panel: () => readonly string[]): Screen {
  let region: ReturnType<typeof createLogUpdate> | undefined;
  let height = 0;
  let waiting = '';
  let paused = false;
  let closed = false;

  const erase = (): void => {
    if (height > 0) region?.clear();
    height = 0;
  };
  const flush = (): void => {
    erase();
    terminal.write(waiting);
    waiting = '';
  };
  const draw = (): void => {
    if (paused || closed) return;
    const lines = panel();
    // log-update patches a panel wrongly when its height changes.
    if (waiting !== '' || lines.length !== height) flush();
    if (!region || lines.length === 0) return;
    region(lines.join('\n'));
    height = lines.length;
  };
  // A short run ends before the library is needed.
  const loading = setTimeout(() => {
    void import('log-update').then((library) => {
      region = library.createLogUpdate(terminal as unknown as NodeJS.WritableStream, { showCursor: true });
    });
  }, 3 * FRAME_MS).unref();
  const timer = setInterval(draw, FRAME_MS).unref();

  return {
    print(text: string): void {
      waiting += text;
      if (!paused && height === 0) flush();
    },
    pause(): () => void {
      flush();
      paused = true;
      return () => {
        paused = false;
        flush();
      };
    },
    close(): void {
      clearTimeout(loading);
      clearInterval(timer);
      closed = true;
      flush();
    },
  };
}
