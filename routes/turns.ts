/** Work that may return more work: the sending of its reply. */
export type Turn = () => (() => void) | undefined;

/**
 * Takes the small requests that arrived together in two rounds: compute all, then send all. By then their bodies have
 * been parsed, so they need no listeners or timers, and each round runs from warm caches. A lone request waits only
 * for the end of the event loop's turn.
 */
export class Turns {
  private waiting: Turn[] = [];

  add(turn: Turn): void {
    if (this.waiting.push(turn) === 1) setImmediate(this.run);
  }

  private readonly run = (): void => {
    // Turns that the shortcut's hand-overs add are taken now: Node would drop them if it next read a half-close.
    while (this.waiting.length > 0) {
      const turns = this.waiting;
      this.waiting = [];
      for (const send of turns.map((turn) => turn())) send?.();
    }
  };
}
