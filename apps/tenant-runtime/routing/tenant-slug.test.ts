import { namedTenant } from './tenant-slug.ts';

const resolve = (sources) => namedTenant({ hostname: '127.0.0.1', ...sources }, 'api.example.com');

test.each([
  ['the path', { path: 'shop' }, 'shop'],
  ['the subdomain, in any case', { hostname: 'Shop.API.example.com' }, 'shop'],
  ['the header', { header: 'shop' }, 'shop'],
  ['all three at once', { path: 'shop', hostname: 'shop.api.example.com', header: 'shop' }, 'shop'],
  ['nothing', {}, undefined],
  ['the base domain itself', { hostname: 'api.example.com' }, undefined],
  ['a deeper name', { hostname: 'a.shop.api.example.com' }, undefined],
  ['a name that only ends alike', { hostname: 'shop.notapi.example.com' }, undefined],
])('%s', (_, sources, slug) => {
  expect(resolve(sources)).toBe(slug);
});

test.each([
  [{ path: 'shop', header: 'blog' }],
  [{ path: 'shop', hostname: 'blog.api.example.com' }],
  [{ header: 'shop', hostname: 'blog.api.example.com' }],
])('sources that disagree are refused: %j', (sources) => {
  expect(() => resolve(sources)).toThrow(expect.objectContaining({ code: 'tenant_mismatch', status: 400 }));
});

test.each(['', 'a\0b', 'Shop', 'shop, blog', 'x'.repeat(64)])('%j is no tenant', (path) => {
  expect(() => resolve({ path })).toThrow(expect.objectContaining({ code: 'tenant_not_found' }));
});
