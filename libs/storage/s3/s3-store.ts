import type { Readable } from 'node:stream';
import { z } from 'zod';
import type { S3Config } from '#config';
import { checkFolder, checkKey } from '../key.ts';
import { BUFFERED_BYTES, STAGED_BYTES } from '../limits.ts';
import type { ByteRange, Content, ObjectInfo, ObjectStore, PresignedRequest, Presigning } from '../object-store.ts';
import { Scratch } from '../scratch.ts';
import { storageUnavailable } from '../unavailable.ts';
import { Bucket, type Call } from './bucket.ts';
import { Parts, payloadOf } from './parts.ts';

/** Whatever an object holds, a browser that reaches it in the bucket saves it and does not run it. */
const INERT = { 'content-type': 'application/octet-stream', 'content-disposition': 'attachment' };
const LARGEST_COPY = 5 * 1024 ** 3;
const DELETES_AT_ONCE = 16;

const started = z.object({ InitiateMultipartUploadResult: z.object({ UploadId: z.string() }) });
const listed = z.object({
  ListBucketResult: z.object({
    IsTruncated: z.stringbool(),
    Contents: z
      .array(z.object({ Key: z.string(), Size: z.coerce.number(), LastModified: z.coerce.date() }))
      .default([]),
  }),
});

export class S3Store implements ObjectStore {
  readonly kind = 's3';
  readonly #bucket: Bucket;
  readonly #prefix: string;
  readonly #parts = new Parts(BUFFERED_BYTES, new Scratch(STAGED_BYTES));

  constructor(config: S3Config) {
    this.#bucket = new Bucket(config);
    this.#prefix = config.prefix;
  }

  async put(key: string, content: Content): Promise<number> {
    const [, tenantId = ''] = checkKey(key).split('/');
    const etags: string[] = [];
    let uploadId: string | undefined;
    let size = 0;
    try {
      for await (const { payload, last } of this.#parts.of(tenantId, content)) {
        size += payload.size;
        if (last && uploadId === undefined) {
          await this.#write({ method: 'PUT', key, headers: INERT, body: payload });
          return size;
        }
        uploadId ??= await this.#startUpload(key);
        const query = { partNumber: String(etags.length + 1), uploadId };
        etags.push(await this.#write({ method: 'PUT', key, query, body: payload }));
        if (last) await this.#completeUpload(key, uploadId, etags);
      }
      return size;
    } catch (error) {
      // If this fails too, the parts are left to the bucket's lifecycle rule.
      if (uploadId) await this.#write({ method: 'DELETE', key, query: { uploadId } }).catch(() => undefined);
      throw error;
    }
  }

  get(key: string, range?: ByteRange): Promise<Readable | undefined> {
    const headers = range && { range: `bytes=${range.start}-${range.end}` };
    return this.#bucket.send({ method: 'GET', key: checkKey(key), headers });
  }

  async stat(key: string): Promise<ObjectInfo | undefined> {
    const response = await this.#bucket.send({ method: 'HEAD', key: checkKey(key) });
    if (!response) return undefined;
    const { headers } = response.resume();
    return { key, size: Number(headers['content-length']), modifiedAt: new Date(headers['last-modified'] ?? 0) };
  }

  async copy(from: string, to: string): Promise<boolean> {
    const source = await this.stat(from);
    if (!source) return false;
    if (source.size > LARGEST_COPY) {
      const content = await this.get(from);
      if (content) await this.put(to, content);
      return content !== undefined;
    }
    const headers = { ...INERT, 'x-amz-copy-source': this.#bucket.source(from), 'x-amz-metadata-directive': 'REPLACE' };
    return (await this.#bucket.document({ method: 'PUT', key: checkKey(to), headers })) !== undefined;
  }

  async *list(folder: string): AsyncIterable<ObjectInfo> {
    // The first version of the listing, which every store has.
    let query: Record<string, string> = { prefix: this.#prefix + checkFolder(folder) };
    for (;;) {
      const page = read(listed, await this.#bucket.document({ method: 'GET', query })).ListBucketResult;
      for (const { Key, Size, LastModified } of page.Contents)
        yield { key: Key.slice(this.#prefix.length), size: Size, modifiedAt: LastModified };
      const last = page.Contents.at(-1);
      if (!page.IsTruncated || !last) return;
      query = { ...query, marker: last.Key };
    }
  }

  async delete(key: string): Promise<void> {
    (await this.#bucket.send({ method: 'DELETE', key: checkKey(key) }))?.resume();
  }

  /** One by one, because not every store can delete many in a request. */
  async deleteFolder(folder: string): Promise<void> {
    const keys: string[] = [];
    const drain = (): Promise<unknown> => Promise.all(keys.splice(0).map((key) => this.delete(key)));
    for await (const { key } of this.list(folder)) if (keys.push(key) === DELETES_AT_ONCE) await drain();
    await drain();
  }

  async presign(key: string, request: Presigning): Promise<PresignedRequest> {
    const { method, expiresInSeconds } = request;
    checkKey(key);
    if (request.method === 'PUT') {
      // The length is signed but not listed: clients set it themselves, and a browser refuses to be told.
      const headers = { ...INERT, 'content-length': String(request.size) };
      return { url: await this.#bucket.presign({ method, key, headers }, expiresInSeconds), headers: INERT };
    }
    const query = {
      'response-content-type': request.contentType ?? INERT['content-type'],
      'response-content-disposition': request.contentDisposition ?? INERT['content-disposition'],
    };
    return { url: await this.#bucket.presign({ method, key, query }, expiresInSeconds), headers: {} };
  }

  /** Gives the ETag. */
  async #write(call: Call): Promise<string> {
    const response = await this.#bucket.send(call);
    if (!response) throw storageUnavailable(new Error(`S3 answered ${call.method} ${call.key} with 404`));
    return response.resume().headers.etag ?? '';
  }

  async #startUpload(key: string): Promise<string> {
    const answer = await this.#bucket.document({ method: 'POST', key, query: { uploads: '' }, headers: INERT });
    return read(started, answer).InitiateMultipartUploadResult.UploadId;
  }

  async #completeUpload(key: string, uploadId: string, etags: readonly string[]): Promise<void> {
    const parts = etags.map((etag, index) => `<Part><PartNumber>${index + 1}</PartNumber><ETag>${etag}</ETag></Part>`);
    const body = payloadOf(Buffer.from(`<CompleteMultipartUpload>${parts.join('')}</CompleteMultipartUpload>`));
    const headers = { 'content-type': 'application/xml' };
    const answer = await this.#bucket.document({ method: 'POST', key, query: { uploadId }, headers, body });
    if (answer === undefined) throw storageUnavailable(new Error(`S3 lost the upload of ${key}`));
  }
}

function read<T>(shape: z.ZodType<T>, document: unknown): T {
  const result = shape.safeParse(document);
  if (!result.success) throw storageUnavailable(result.error);
  return result.data;
}
