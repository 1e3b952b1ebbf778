import { once } from 'node:events';
import { connect, type Socket } from 'node:net';

export interface HttpRequest {
  readonly method?: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  readonly path: string;
  readonly token?: string;
  readonly body?: string;
}

export interface HttpResponse {
  readonly status: number;
  /** The status line and the headers. */
  readonly head: string;
  readonly body: string;
}

const CONTENT_LENGTH = /\r\ncontent-length: *(\d+)/i;
const TIMEOUT_MS = 60_000;

/**
 * One keep-alive connection with one request at a time. The load shares its cores with the servers, and Node's own
 * client would use as much CPU as the fastest of them.
 */
export class HttpConnection {
  readonly #socket: Socket;
  #received: Buffer | undefined;
  #waiting: { resolve(response: HttpResponse): void; reject(error: Error): void } | undefined;

  static async open(port: number): Promise<HttpConnection> {
    const socket = connect({ host: '127.0.0.1', port, noDelay: true, timeout: TIMEOUT_MS });
    await once(socket, 'connect');
    return new HttpConnection(socket);
  }

  private constructor(socket: Socket) {
    this.#socket = socket
      .on('data', (chunk) => this.#receive(chunk))
      .on('timeout', () => socket.destroy(new Error(`No response in ${TIMEOUT_MS} ms`)))
      .on('error', (error) => this.#waiting?.reject(error))
      .on('close', () => this.#waiting?.reject(new Error('The server closed the connection')));
  }

  send({ method = 'GET', path, token, body }: HttpRequest): Promise<HttpResponse> {
    let text = `${method} ${path} HTTP/1.1\r\nhost: 127.0.0.1\r\n`;
    if (token) text += `authorization: Bearer ${token}\r\n`;
    text += body
      ? `content-type: application/json\r\ncontent-length: ${Buffer.byteLength(body)}\r\n\r\n${body}`
      : '\r\n';
    return new Promise((resolve, reject) => {
      this.#waiting = { resolve, reject };
      this.#socket.write(text);
    });
  }

  close(): void {
    this.#socket.destroy();
  }

  #receive(chunk: Buffer): void {
    const bytes = this.#received ? Buffer.concat([this.#received, chunk]) : chunk;
    const response = parseResponse(bytes);
    this.#received = response ? undefined : bytes;
    if (response) this.#waiting?.resolve(response);
  }
}

/** Undefined until all of it has come. */
function parseResponse(bytes: Buffer): HttpResponse | undefined {
  const headEnd = bytes.indexOf('\r\n\r\n');
  if (headEnd < 0) return undefined;
  const head = bytes.toString('latin1', 0, headEnd);
  const status = Number(head.slice(9, 12));
  const start = headEnd + 4;
  const length = CONTENT_LENGTH.exec(head)?.[1];
  if (length === undefined && /chunked/i.test(head)) {
    const body = unchunk(bytes, start);
    return body === undefined ? undefined : { status, head, body };
  }
  return bytes.length < start + Number(length ?? 0) ? undefined : { status, head, body: bytes.toString('utf8', start) };
}

function unchunk(bytes: Buffer, start: number): string | undefined {
  const chunks: Buffer[] = [];
  for (let at = start; ;) {
    const lineEnd = bytes.indexOf('\r\n', at);
    if (lineEnd < 0) return undefined;
    const size = Number.parseInt(bytes.toString('latin1', at, lineEnd), 16);
    at = lineEnd + size + 4;
    if (at > bytes.length) return undefined;
    if (size === 0) return Buffer.concat(chunks).toString();
    chunks.push(bytes.subarray(lineEnd + 2, at - 2));
  }
}
