import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import ts from 'typescript';

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
const byName = (a: ts.Symbol, b: ts.Symbol): number => (a.name < b.name ? -1 : +(a.name > b.name));

/** The bundler numbers names that collide, in an order that says nothing about the API. */
const withoutNumbers = (text: string): string => text.replaceAll(/\$\d+\b/g, '');

function statementOf(node: ts.Node): ts.Node {
  return ts.isVariableDeclaration(node) ? node.parent.parent : node;
}

function print(node: ts.Node): string {
  const text = printer.printNode(ts.EmitHint.Unspecified, statementOf(node), node.getSourceFile());
  return withoutNumbers(text.replace(/^(?:export )?(?:declare )?/, ''));
}

function entryPoints(folder: string): [name: string, types: string][] {
  const { exports } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as {
    exports: Record<string, string | { types: string }>;
  };
  return Object.entries(exports).flatMap(([path, target]) => {
    const types = typeof target === 'string' ? target.replace(/\.js$/, '.d.ts') : target.types;
    return types.endsWith('.d.ts') ? [[`offshoot${path.slice(1)}`, resolve(folder, types)]] : [];
  });
}

/** Every export of the package in `folder`, and every type that one of them leads to, as text. */
export function describeApi(folder: string): string {
  const entries = entryPoints(folder);
  const program = ts.createProgram(
    entries.map(([, types]) => types),
    { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
  );
  const checker = program.getTypeChecker();
  const target = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const isOurs = (node: ts.Node): boolean =>
    ts.isSourceFile(statementOf(node).parent) &&
    resolve(node.getSourceFile().fileName).startsWith(resolve(folder, 'dist'));

  const homes = new Map<ts.Symbol, string>();
  const reached = new Set<ts.Symbol>();
  function follow(node: ts.Node): void {
    const found = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    const symbol = found && target(found);
    if (
      symbol?.declarations?.some((it) => !ts.isSourceFile(it) && isOurs(it)) &&
      !reached.has(symbol)
    ) {
      reached.add(symbol);
      symbol.declarations.forEach(follow);
    }
    node.forEachChild(follow);
  }

  function describe(exported: ts.Symbol, entry: string): string {
    const symbol = target(exported);
    const home = homes.get(symbol);
    if (home) return `// ${exported.name} is ${home}`;
    homes.set(symbol, `${withoutNumbers(symbol.name)} of ${entry}`);
    const { declarations = [] } = symbol;
    declarations.forEach(follow);
    return [
      ...(withoutNumbers(symbol.name) === exported.name ? [] : [`// exported as ${exported.name}`]),
      ...(symbol.getDocumentationComment(checker).length > 0 ? [] : ['// no doc comment']),
      ...declarations.map(print),
    ].join('\n');
  }

  const parts = ['The public API of offshoot. `npm run api-report` writes this file.'];
  for (const [entry, types] of entries) {
    const source = program.getSourceFile(types);
    const module = source && checker.getSymbolAtLocation(source);
    if (!module) throw new Error(`${types} is missing. Run \`npm run build\` first.`);
    const exports = checker.getExportsOfModule(module).toSorted(byName);
    parts.push(`######## ${entry}`, ...exports.map((symbol) => describe(symbol, entry)));
  }
  const unnamed = [...reached].filter((symbol) => !homes.has(symbol));
  const texts = unnamed.map((symbol) => (symbol.declarations ?? []).map(print).join('\n')).sort();
  return `${[...parts, '######## Not exported, but part of the types above', ...texts].join('\n\n')}\n`;
}
