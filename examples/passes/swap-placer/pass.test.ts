import { test } from 'node:test';
import { checkPass } from 'weft/testing';
import pass from './pass.ts';

test('places random designs legally', () => checkPass(pass, { options: { rounds: 10 }, runs: 20 }));
