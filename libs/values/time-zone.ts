const formats = new Map<string, Intl.DateTimeFormat>();

/** The milliseconds by which a zone's clocks are ahead of UTC at a moment, which is milliseconds since the epoch. */
export function offsetAt(timeZone: string, moment: number): number {
  const key = timeZone.toLowerCase();
  const format = formats.get(key) ?? new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  formats.set(key, format);
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+\u2212-])(\d\d):(\d\d)(?::(\d\d))?/.exec(format.format(moment)) ?? [];
  return (sign === '+' ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}
