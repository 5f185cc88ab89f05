export interface AdmissionLimits {
  readonly maxQueue: number;
  readonly maxPendingBytes: number;
}

/** Why a request's work must stop: the service is stopping, or its connection has gone. */
export type Interruption = 'evicted' | 'closed';

/** One request's share of the service, from its first byte in to its last byte out. */
export class Ticket {
  private bytes = 0;
  private waiting = true;
  private open = true;
  private place: number;
  /** Set by whatever the request is waiting for. */
  onInterrupt?: (why: Interruption) => void;

  constructor(private readonly admission: Admission) {
    admission.waiting++;
    this.place = admission.tickets.push(this) - 1;
  }

  get isOpen(): boolean {
    return this.open;
  }

  /** Changes what the request counts for, if there is room. */
  tryHold(bytes: number): boolean {
    const { pendingBytes, limits } = this.admission;
    if (bytes > this.bytes && pendingBytes - this.bytes + bytes > limits.maxPendingBytes) return false;
    this.hold(bytes);
    return true;
  }

  /** For a reply, which exists already: it can only keep others out. */
  hold(bytes: number): void {
    if (!this.open) return;
    this.admission.pendingBytes += bytes - this.bytes;
    this.bytes = bytes;
  }

  /** The job has a worker, or needs none. */
  stopWaiting(): void {
    if (this.waiting) this.admission.waiting--;
    this.waiting = false;
  }

  close(): void {
    if (!this.open) return;
    this.stopWaiting();
    this.hold(0);
    this.open = false;
    this.onInterrupt?.('closed');
    const { tickets } = this.admission;
    const last = tickets.pop() as Ticket;
    if (last !== this) {
      tickets[this.place] = last;
      last.place = this.place;
    }
    if (tickets.length === 0) this.admission.onEmpty?.();
  }
}

/** Counts jobs and bytes itself: piscina's `maxQueue` passes over tasks that can be aborted, and knows nothing of uploads. */
export class Admission {
  /** Requests that are uploading or queued. */
  waiting = 0;
  /** Not a set: the tables that one leaves behind as it churns would keep every request alive until a full collection. */
  readonly tickets: Ticket[] = [];
  pendingBytes = 0;
  /** `leaving` still takes work, while load balancers notice that `/readyz` has turned. */
  phase: 'serving' | 'leaving' | 'draining' = 'serving';
  onEmpty?: () => void;

  constructor(readonly limits: AdmissionLimits) {}

  admit(bytes: number): Ticket | 'draining' | 'queue' | 'bytes' {
    if (this.phase === 'draining') return 'draining';
    if (this.waiting >= this.limits.maxQueue) return 'queue';
    if (this.pendingBytes + bytes > this.limits.maxPendingBytes) return 'bytes';
    const ticket = new Ticket(this);
    ticket.hold(bytes);
    return ticket;
  }

  /** Refuses new work, and resolves once all that was accepted has been answered. */
  drain(): Promise<void> {
    this.phase = 'draining';
    return new Promise((resolve) => {
      this.onEmpty = resolve;
      if (this.tickets.length === 0) resolve();
    });
  }

  evictAll(): void {
    for (const ticket of [...this.tickets]) ticket.onInterrupt?.('evicted');
  }
}
