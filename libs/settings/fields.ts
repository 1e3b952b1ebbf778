import { z } from 'zod';
import { SETTINGS_LIST, SETTINGS_TEXT } from './limits.ts';

const LOOPBACK_HOST = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const SCRIPT_SCHEMES = new Set(['javascript:', 'data:', 'vbscript:', 'blob:', 'file:']);

function textUpTo(max: number): z.ZodString {
  return z
    .string()
    .min(1)
    .max(max)
    .refine((value) => !/[\p{Cc}\p{Cs}]/u.test(value), 'must not hold control characters or broken Unicode');
}

export const text = textUpTo(SETTINGS_TEXT.max);

/** It is stored sealed, which is over four times as long at worst. `patchSettings` holds a new one to the usual length. */
export const secretText = textUpTo(5 * SETTINGS_TEXT.max).meta({ writeOnly: true, maxLength: SETTINGS_TEXT.max });

export function listOf<Item extends z.ZodType>(item: Item): z.ZodArray<Item> {
  return z.array(item).max(SETTINGS_LIST.max);
}

export function mapOf<Value extends z.ZodType>(key: RegExp, value: Value): z.ZodRecord<z.ZodString, Value> {
  return z
    .record(z.string().regex(key), value, {
      error: ({ code }) => (code === 'invalid_key' ? `must be a name that matches ${key.source}` : undefined),
    })
    .refine((map) => Object.keys(map).length <= SETTINGS_LIST.max, `must have at most ${SETTINGS_LIST.max} entries`);
}

function urlWhere(holds: (url: URL, written: string) => boolean, message: string): z.ZodString {
  return text.refine((written) => {
    if (!URL.canParse(written)) return false;
    const url = new URL(written);
    return !url.username && !url.password && !url.hash && holds(url, written);
  }, message);
}

/** Somewhere that Terrace sends secrets to or takes keys from. */
export const providerUrl = urlWhere(
  ({ protocol, hostname }) => protocol === 'https:' || (protocol === 'http:' && LOOPBACK_HOST.test(hostname)),
  'must be an https URL (http only on loopback) with no credentials or fragment',
);

/** A page of the tenant's app. Native apps have schemes of their own. */
export const redirectUrl = urlWhere(
  ({ protocol }) => !SCRIPT_SCHEMES.has(protocol),
  'must be an absolute URL of your app, such as https://app.example.com/auth, with no credentials or fragment',
);

export const origin = text.refine((written) => {
  if (written === '*') return true;
  if (!URL.canParse(written)) return false;
  const { protocol, host } = new URL(written);
  return !host.includes('*') && written === `${protocol}//${host}`;
}, 'must be * or an origin as browsers send it, such as https://app.example.com, with no path or final slash');
