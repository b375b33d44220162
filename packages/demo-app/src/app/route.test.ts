import { expect, test } from 'vitest';
import { formatRoute, parseRoute, type Route } from './route.ts';

test.each<Route>([
  { view: 'image' },
  { view: 'image', image: 'a/b?#é.tcow', dropped: 'yes', version: 0, offset: 2 ** 40 },
  { view: 'image', image: 'x', path: '/caf\udce9/"a" \\u0041 %2F+&\n', search: 'a b' },
  { view: 'workspace', workspace: 'ws://127.0.0.1:9009/', turn: 3, files: 'changes', since: 1 },
])('a URL restores %j', (route) => {
  expect(parseRoute(new URL(formatRoute(route), 'http://localhost').hash)).toEqual(route);
});

test('what makes no sense in a URL is left out', () => {
  expect(parseRoute('#/w/a?context=0&turn=-1&files=all&path=%5C')).toEqual({
    view: 'workspace',
    workspace: 'a',
  });
});
