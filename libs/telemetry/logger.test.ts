import { withoutCredentials } from './logger.ts';

test.each([
  ['Invalid URL "postgres://ada:p@ss@db:5432/app"', 'Invalid URL "postgres://[redacted]@db:5432/app"'],
  ['GET https://s3.example.com/a@b?X-Amz-Signature=abc failed', 'GET https://s3.example.com/a@b?[redacted] failed'],
  ['redis://:pass@cache and smtp://mail?password=x', 'redis://[redacted]@cache and smtp://mail?[redacted]'],
  ['at file:///app/node_modules/@nestjs/core/index.js:1:2', 'at file:///app/node_modules/@nestjs/core/index.js:1:2'],
])('%s is logged without credentials', (text, logged) => {
  expect(withoutCredentials(text)).toBe(logged);
});
