import { ApiError, refusalOf, type RuntimeClient } from '../api/index.ts';

export interface Sending {
  readonly signal: AbortSignal;
  /** How much of the file has gone out, from 0 to 1. */
  readonly onSent: (fraction: number) => void;
  /** All of the answer that has come so far. */
  readonly onAnswer?: (text: string) => void;
}

/** Posts a file, and gives the answer's text. `fetch` cannot tell how far an upload is. */
export async function sendFile(client: RuntimeClient, path: string, file: Blob, sending: Sending): Promise<string> {
  const { signal, onSent, onAnswer } = sending;
  const token = await client.token();
  signal.throwIfAborted();
  const request = new XMLHttpRequest();
  request.open('POST', client.url + path);
  request.setRequestHeader('authorization', `Bearer ${token}`);
  request.setRequestHeader('content-type', 'application/octet-stream');
  request.upload.addEventListener('progress', ({ loaded, total }) => onSent(loaded / (total || 1)));
  request.addEventListener('progress', () => request.status === 200 && onAnswer?.(request.responseText));
  signal.addEventListener('abort', () => request.abort());
  await new Promise((resolve) => {
    request.addEventListener('loadend', resolve);
    request.send(file);
  });
  signal.throwIfAborted();
  if (request.status >= 200 && request.status < 300) return request.responseText;
  if (request.status !== 0) throw refusalOf(request.status, request.responseText);
  const detail = 'The connection broke, or the file changed after it was chosen.';
  throw new ApiError({ status: 0, code: 'unreachable', detail });
}
