import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { commandOf, unpack } from './stored.js';

const COMMANDS = 'scan,compare,review,clean,undo,ignore,cache stats,cache prune,cache clear,doctor'.split(',');
const JSON_OUTPUTS = {
  scan: 'scan videos --parts --unique --offline',
  'scan with references': 'scan videos --refs videos/film.mp4 --span 10 --exclude [bctw]*',
  'compare, a match': 'compare videos/film.mp4 videos/film-small.mp4',
  'compare, no match': 'compare videos/film.mp4 videos/clip.mp4',
  clean: 'clean report.json --quarantine planned --apply',
  ignore: 'ignore --list',
  'cache stats': 'cache stats',
  doctor: 'doctor',
};

/** What a program can rely on in a built package, as lists of words. It runs on the files that `version` stored. */
export async function describeInterface(packageFolder, version) {
  const vidtwin = commandOf(packageFolder, unpack(version).home);
  const library = await import(pathToFileURL(join(packageFolder, 'dist/index.js')));
  const lists = {
    exports: Object.entries(library).map(([name, value]) => `${name}: ${typeof value}`),
    types: typesOf(join(packageFolder, 'dist/index.d.ts')),
  };
  for (const command of COMMANDS)
    lists[`flags of ${command}`] = flagsOf(await vidtwin(...command.split(' '), '--help'));
  for (const [name, command] of Object.entries(JSON_OUTPUTS)) {
    const output = JSON.parse(await vidtwin(...command.split(' '), '--format', 'json'));
    lists[`JSON of ${name}`] = [...new Set(fieldsOf(output, ''))];
  }
  const [header] = (await vidtwin('scan', 'videos', '--format', 'csv')).split('\n');
  lists['CSV columns'] = header.split(',').map((name, i) => `${i + 1} ${name}`);
  return lists;
}

/** Each flag, with a mark if it takes a value. */
function flagsOf(help) {
  return [...help.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)( <)?/gm)].flatMap(([, short, long, value]) =>
    [short, long].filter(Boolean).map((flag) => (value ? `${flag} <value>` : flag)),
  );
}

function fieldsOf(value, path) {
  if (Array.isArray(value)) return [`${path}: list`, ...value.flatMap((item) => fieldsOf(item, `${path}[]`))];
  if (value === null || typeof value !== 'object') return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([name, field]) => fieldsOf(field, `${path}.${name}`));
}

/** The exported names, with the fields of each interface and the words of each union. */
function typesOf(declarations) {
  const options = { module: ts.ModuleKind.NodeNext, lib: ['lib.es5.d.ts'], types: [] };
  const program = ts.createProgram([declarations], options);
  const checker = program.getTypeChecker();
  return checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(declarations)))
    .flatMap((symbol) => {
      const type = checker.getDeclaredTypeOfSymbol(symbol);
      const members = type.isUnion()
        ? type.types.filter((member) => member.isStringLiteral()).map(({ value }) => value)
        : type.getProperties().map(({ name }) => name);
      return [symbol.name, ...members.map((member) => `${symbol.name}.${member}`)];
    });
}
