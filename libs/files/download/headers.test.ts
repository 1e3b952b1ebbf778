import { validateHeaderValue } from 'node:http';
import fc from 'fast-check';
import { contentHeaders } from './headers.ts';

test('any name stays one quoted value, with no path in it', () => {
  const name = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.string({ unit: fc.constantFrom(...'"\\/;%\r\n\u202e\ud800a'.split('')) }),
  );
  fc.assert(
    fc.property(name, (text) => {
      const header = contentHeaders('text/html', text, false)['content-disposition']!;
      validateHeaderValue('content-disposition', header);
      const [, encoded = ''] = /^attachment; filename="[^"\\/]*"(?:; filename\*=UTF-8''([\w%.!~-]+))?$/.exec(header)!;
      expect(decodeURIComponent(encoded)).not.toMatch(/[/\\\r\n\u202e]/);
    }),
    { seed: 1 },
  );
});

test.each([
  'text/html',
  'application/xml',
  'application/xhtml+xml',
  'text/javascript',
  'text/css',
  'multipart/related',
])('%s is sent as a download of no type, in a sandbox', (type) => {
  expect(contentHeaders(type, 'a', false)).toMatchObject({
    'content-type': 'application/octet-stream',
    'content-disposition': 'attachment; filename="a"',
    'content-security-policy': expect.stringMatching(/^default-src 'none';.*; sandbox$/),
  });
});
