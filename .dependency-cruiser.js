/** A folder imports only from those before it. */
const LAYERS = [
  'foundation',
  'media',
  'trace',
  'ffmpeg',
  'omx',
  'codec',
  'datasource',
  'container',
  'output',
  'player',
  'recorder',
  'contract',
  'library',
  'cli',
];

const foldersAfter = (layer) => `^src/(${LAYERS.slice(LAYERS.indexOf(layer) + 1).join('|')})/`;

export default {
  forbidden: [
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    { name: 'resolvable', severity: 'error', from: {}, to: { couldNotResolve: true, pathNot: '^speaker$' } },
    ...LAYERS.slice(0, -1).map((layer) => ({
      name: `${layer}-imports-only-lower-layers`,
      severity: 'error',
      from: { path: `^src/${layer}/` },
      to: { path: foldersAfter(layer) },
    })),
    {
      name: 'plugins-only-through-omx-master',
      severity: 'error',
      from: { path: '^src/', pathNot: '^src/omx/omx-master\\.ts$' },
      to: { path: '^plugins/' },
    },
    {
      name: 'plugins-load-lazily',
      severity: 'error',
      from: { path: '^src/' },
      to: { path: '^plugins/', dynamic: false },
    },
    {
      name: 'plugins-stay-below-codec',
      severity: 'error',
      from: { path: '^plugins/' },
      to: { path: foldersAfter('omx') },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default', 'types'] },
  },
};
