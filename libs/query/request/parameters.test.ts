import fc from 'fast-check';
import { itemsOf, Parameters } from './parameters.ts';

const anyText = fc.string({ unit: 'grapheme' });

test('it reads whatever URLSearchParams writes', () => {
  const property = fc.property(anyText, anyText, (name, value) => {
    expect(new Parameters(new URLSearchParams([[name, value]]).toString()).take(name)).toBe(value);
  });
  fc.assert(property, { seed: 1 });
});

test('a list of encoded items joined by bare commas keeps every item', () => {
  const property = fc.property(fc.array(fc.oneof(anyText, fc.constant('a,b')), { minLength: 2 }), (items) => {
    const [parameter] = new Parameters(`list=${items.map(encodeURIComponent).join()}`).takeRest();
    expect(itemsOf(parameter!)).toEqual(items);
  });
  fc.assert(property, { seed: 1 });
});

test('names may be spread over several parameters, and repeat', () => {
  expect(new Parameters('include=a,b&&include=b,+c,').takeNames('include')).toEqual(['a', 'b', 'c']);
});

test('what nobody took is refused, with the nearest name that was asked for', () => {
  const parameters = new Parameters('wait=true&onconflict=id');
  parameters.take('onConflict');
  expect(() => parameters.finish()).toThrow('onconflict: This route has no such parameter. Did you mean "onConflict"?');
});
