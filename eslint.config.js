import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const FAMILIES = ['ice40', 'xc7'];

// A package may import from earlier layers only. Passes share a layer, so none imports another,
// and families come after them, so none names a family.
const LAYERS = [
  ['ir', 'tcl'],
  ['device', 'kernel'],
  ['pipeline'],
  ['sta', 'verify'],
  ['formats', 'reports', 'testing'],
  ['synth', 'opt', 'place', 'route', 'bitgen', 'drc', 'power'],
  FAMILIES,
  ['project', 'hardware'],
  ['tcl-frontend'],
  ['cli'],
];

const layering = LAYERS.flatMap((layer, depth) =>
  layer.map((name) => {
    const allowed = LAYERS.slice(0, depth)
      .flat()
      .filter((other) => other !== 'testing' && (!FAMILIES.includes(other) || name === 'cli'))
      .filter((other) => other !== 'tcl' || name === 'tcl-frontend' || name === 'cli');
    const patterns = [
      { regex: `^@weft/(?!(${allowed.join('|')})(/|$))`, message: `${name} may import only earlier layers.` },
      { regex: '^(\\.\\./)+[^./][^/]*/src/', message: 'Import another package by its name.' },
    ];
    return {
      files: [`packages/${name}/src/**`],
      rules: { 'no-restricted-imports': ['error', { patterns }] },
    };
  }),
);

export default defineConfig(
  { ignores: ['api', 'dist', '.nx'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  {
    files: ['packages/*/src/**/*.ts', 'tools/**/*.ts'],
    ignores: ['**/*.test.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  layering,
  // The host sets a kernel's globals, and its integers can have 64 bits.
  { files: ['packages/*/assembly/**'], rules: { 'prefer-const': 'off', 'no-loss-of-precision': 'off' } },
  // The one entry that hands out the test kit. It is a bundle of its own.
  { files: ['packages/cli/src/public/testing.ts'], rules: { 'no-restricted-imports': 'off' } },
);
