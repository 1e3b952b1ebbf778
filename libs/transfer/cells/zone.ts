const DAY_MS = 86_400_000;

/** Turns the times on a zone's clocks into instants. */
export class Zone {
  readonly #format: Intl.DateTimeFormat;

  constructor(timeZone: string) {
    this.#format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  }

  /**
   * The instants at which the clocks showed `local`, which is such as `2025-03-04T10:30:00.5`. There is none when they
   * skipped it, or it is no time at all, and there are two when they went back over it.
   */
  instantsOf(local: string): string[] {
    const [seconds = '', fraction] = local.split('.');
    const wall = Date.parse(`${seconds}Z`);
    if (Number.isNaN(wall) || !new Date(wall).toISOString().startsWith(seconds)) return [];
    const offsets = [...new Set([this.#offsetAt(wall - DAY_MS), this.#offsetAt(wall + DAY_MS)])];
    return offsets
      .filter((offset) => offsets.length === 1 || this.#offsetAt(wall - offset) === offset)
      .map((offset) => new Date(wall - offset).toISOString().replace('.000', fraction ? `.${fraction}` : ''));
  }

  #offsetAt(instant: number): number {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([+\u2212-])(\d\d):(\d\d)(?::(\d\d))?/.exec(this.#format.format(instant)) ?? [];
    return (sign === '+' ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  }
}
