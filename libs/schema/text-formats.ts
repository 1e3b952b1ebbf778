const LOCAL_WORD = /^[\p{L}\p{N}\p{M}!#$%&'*+/=?^_`{|}~-]+$/u;
const DOMAIN_LABEL = /^(?!-)[\p{L}\p{N}\p{M}-]{1,63}(?<!-)$/u;
const LONGEST_ADDRESS = 254;

/** Only the part before its path can make a URI invalid, and parsing a very long host takes quadratic time. */
const URI_HEAD = 2048;

export function isEmail(text: string): boolean {
  if (text.length > LONGEST_ADDRESS) return false;
  const [local = '', domain = '', ...rest] = text.split('@');
  const labels = domain.split('.');
  return (
    rest.length === 0 &&
    labels.length > 1 &&
    labels.every((label) => DOMAIN_LABEL.test(label)) &&
    local.split('.').every((word) => LOCAL_WORD.test(word))
  );
}

/** Absolute, of any scheme. The URL parser alone would forgive spaces and control characters. */
export function isUri(text: string): boolean {
  return !/[\s\p{Cc}]/u.test(text) && URL.parse(text.slice(0, URI_HEAD)) !== null;
}

export function isUuid(text: string): boolean {
  return /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);
}

let currencyNames: Intl.DisplayNames | undefined;

/** Withdrawn codes count, since old records hold them. */
export function isCurrency(text: string): boolean {
  currencyNames ??= new Intl.DisplayNames('en', { type: 'currency', fallback: 'none' });
  return /^[A-Z]{3}$/.test(text) && currencyNames.of(text) !== undefined;
}

const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** The milliseconds in a time such as `500ms`, `30s`, `5m`, `2h` or `7d`. */
export function parseDuration(text: string): number | undefined {
  const [, count, unit = ''] = /^(\d{1,9}) ?(ms|s|m|h|d)$/.exec(text) ?? [];
  return count === undefined ? undefined : Number(count) * (UNIT_MS[unit] ?? 0);
}
