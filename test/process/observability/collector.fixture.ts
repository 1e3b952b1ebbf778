import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { afterFile } from '../../support/index.ts';

const valuesOf = (attributes) => Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));

/** An OTLP receiver. It keeps every request, and reads the spans of those that are JSON. */
export async function startCollector() {
  const requests = [];
  const spans = [];
  const keep = ({ url, headers }, body: Buffer) => {
    requests.push({ url, headers, body });
    if (headers['content-type'] !== 'application/json') return;
    for (const { resource, scopeSpans } of JSON.parse(body.toString()).resourceSpans) {
      const service = valuesOf(resource.attributes)['service.name'];
      for (const span of scopeSpans.flatMap((scope) => scope.spans)) {
        spans.push({ ...span, service, attributes: valuesOf(span.attributes) });
      }
    }
  };
  const server = createServer((request, response) => {
    buffer(request).then(
      (body) => (keep(request, body), response.end()),
      () => response.destroy(),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterFile(() => server.close().closeAllConnections());
  const find = (spanId) => spans.find((span) => span.spanId === spanId);
  /** The span and those above it, outermost first, as far as they have arrived. */
  const lineOf = (span) => (span ? [...lineOf(find(span.parentSpanId)), span] : []);
  return { url: `http://127.0.0.1:${server.address().port}`, requests, spans, find, lineOf };
}
