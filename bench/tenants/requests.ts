import { HttpConnection } from '../harness/http-connection.ts';
import { CONNECTIONS, type Exchange, type Load } from '../harness/load.ts';
import { seededPicker } from '../harness/statistics.ts';
import { CATEGORIES, PRODUCTS } from './shop.ts';
import type { Shopper } from './shops.ts';

export type ShopRequest = (shopper: Shopper, pick: (bound: number) => number) => Exchange;

export const get: ShopRequest = ({ slug, token }, pick) => {
  const product = 1 + pick(PRODUCTS);
  return {
    path: `/t/${slug}/api/product/${product}`,
    token,
    isRight: ({ status, body }) => status === 200 && body.includes(`"${slug} product ${product}"`),
  };
};

/** A category's 20 products, newest first. */
export const list: ShopRequest = ({ slug, token }, pick) => {
  const category = 1 + pick(CATEGORIES);
  return {
    path: `/t/${slug}/api/product?categoryId=${category}&sort=-createdAt`,
    token,
    isRight({ status, body }) {
      let at = 0;
      for (let product = PRODUCTS - CATEGORIES + category; product > 0 && at >= 0; product -= CATEGORIES) {
        at = body.indexOf(`"${slug} product ${product}"`, at);
      }
      return status === 200 && at >= 0;
    },
  };
};

export const create: ShopRequest = ({ slug, token }, pick) => {
  const product = 1 + pick(PRODUCTS);
  return {
    method: 'POST',
    path: `/t/${slug}/api/review`,
    token,
    body: JSON.stringify({ productId: product, stars: 5 }),
    isRight: ({ status, body }) => status === 201 && new RegExp(`"productId": ?${product}\\b`).test(body),
  };
};

/** Each request is from a shopper picked at random. */
export function loadOf(
  port: number,
  shoppers: readonly Shopper[],
  request: ShopRequest,
  connections = CONNECTIONS,
): Load {
  const pick = seededPicker(1);
  return { port, connections, next: () => request(shoppers[pick(shoppers.length)] ?? { slug: '' }, pick) };
}

/** Sends one request and checks its answer. */
export type Ask = (exchange: Exchange) => Promise<{ body: string; ms: number }>;

export async function overOneConnection<Result>(port: number, work: (ask: Ask) => Promise<Result>): Promise<Result> {
  const connection = await HttpConnection.open(port);
  try {
    return await work(async (exchange) => {
      const sent = performance.now();
      const response = await connection.send(exchange);
      const ms = performance.now() - sent;
      if (exchange.isRight(response)) return { body: response.body, ms };
      throw new Error(`A wrong answer to ${exchange.path}: ${response.status} ${response.body.slice(0, 500)}`);
    });
  } finally {
    connection.close();
  }
}

/** Writes a row, reads it back, and lists a table with a rule and an include. It needs no user and no stock. */
export async function touch(ask: Ask, slug: string): Promise<void> {
  const api = `/t/${slug}/api`;
  const text = `Hello, ${slug}.`;
  const { body } = await ask({
    method: 'POST',
    path: `${api}/message`,
    body: JSON.stringify({ text }),
    isRight: ({ status }) => status === 201,
  });
  const { id } = JSON.parse(body) as { id: number };
  await ask({ path: `${api}/message/${id}`, isRight: (answer) => answer.status === 200 && answer.body.includes(text) });
  await ask({
    path: `${api}/product?include=category&limit=5`,
    isRight: (answer) => answer.status === 200 && answer.body.includes('"items"'),
  });
}
