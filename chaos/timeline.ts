export interface Moment {
  readonly seconds: number;
  readonly kind: 'phase' | 'fault' | 'process' | 'change';
  readonly text: string;
}

/** What happened when. */
export class Timeline {
  readonly moments: Moment[] = [];
  readonly #started = performance.now();

  constructor(private readonly onMoment: (moment: Moment) => void) {}

  get seconds(): number {
    return Math.round((performance.now() - this.#started) / 100) / 10;
  }

  note(kind: Moment['kind'], text: string): void {
    const moment = { seconds: this.seconds, kind, text };
    this.moments.push(moment);
    this.onMoment(moment);
  }
}
