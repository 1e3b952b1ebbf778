import { createHash } from 'node:crypto';
import { ACTIVITY_INPUT, ACTIVITY_TEXT } from '../limits.ts';

const REDACTED = '[redacted]';
const SECRET_NAME =
  /(password|secret|token|credential|authorization|challenge|verifier|totp|hash|key|code)s?$|^value$/i;
const URL_CREDENTIALS = /(?<=:\/\/)[^/\s]*(?=@)|(?<=[?&]password=)[^&\s]*/g;

/** A request's input as the activity log keeps it: without secrets, and with long text reduced to its digest. */
export function redact(input: unknown): string {
  const text = JSON.stringify(input, (name, value: unknown) => {
    // A switch under such a name is a setting, and null says that a secret was cleared.
    if (SECRET_NAME.test(name) && typeof value !== 'boolean' && value !== null) return REDACTED;
    if (typeof value !== 'string') return value;
    if (value.length > ACTIVITY_TEXT.max) return digestOf(value);
    return (name === 'url' ? originOnly(value) : value).replaceAll(URL_CREDENTIALS, REDACTED);
  });
  return text.length > ACTIVITY_INPUT.max ? JSON.stringify({ omitted: digestOf(text) }) : text;
}

/** The path of a webhook's URL is often its credential, and viewers, who may not read webhooks, read this log. */
function originOnly(text: string): string {
  const url = URL.parse(text);
  return url && /^https?:$/.test(url.protocol) ? `${url.origin}/${REDACTED}` : text;
}

function digestOf(text: string): string {
  return `[${text.length} characters, sha256 ${createHash('sha256').update(text).digest('hex')}]`;
}
