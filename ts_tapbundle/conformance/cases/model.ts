import type { Case } from '../case.js';
import { checkAgainstModel, type Recipe } from '../model/index.js';

/** Each is the start of another, or next to it in order. Any disk can hold them all. */
const NEIGHBOURS = ['a', 'ab', 'd/a'];
/** `-` and `.` sort before `/` and `0` after it, which a walk through folders gets wrong. */
const TREE = ['a-b', 'a.b', 'a/b', 'a/c/d', 'a/c/e', 'a0'];

const EVERY_CALL: Recipe['weights'] = {
  put: 4,
  get: 3,
  head: 1,
  exists: 1,
  delete: 1,
  deleteMany: 1,
  copy: 2,
  move: 2,
  list: 2,
};

function modelCase(id: string, rule: string, recipe: Recipe, needs?: Case['needs']): Case {
  return { id, rule, needs, run: (store, { seed }) => checkAgainstModel(store, `model.${id}`, recipe, seed) };
}

export const model: Case[] = [
  modelCase('overwrites', 'After any puts and deletes, each read and range shows the last write and no earlier one.', {
    runs: [['a', 'ab']],
    length: 60,
    weights: { put: 5, get: 6, head: 2, exists: 2, delete: 2, deleteMany: 1 },
  }),
  modelCase('copies', 'After any copies and moves, each key has its own bytes and attributes.', {
    runs: [NEIGHBOURS],
    length: 55,
    weights: { put: 4, copy: 3, move: 3, get: 5, head: 1, exists: 1, delete: 1, list: 1 },
  }),
  modelCase(
    'conditions',
    'After any writes, a condition holds exactly when the object is in the state that it names.',
    {
      runs: [['a', 'ab']],
      length: 55,
      weights: { put: 6, get: 3, head: 2, delete: 1, copy: 1, move: 1 },
      conditional: true,
    },
    ['conditionalWrites'],
  ),
  modelCase(
    'listings',
    'After any writes, a listing with any prefix, delimiter, start and limit shows what is there.',
    {
      runs: [TREE],
      length: 40,
      weights: { list: 8, put: 4, delete: 2, deleteMany: 1, move: 1 },
    },
  ),
  modelCase('folders', 'Where one key is the folder of another, each call acts on its own key or is refused.', {
    runs: [['a', 'a/b', 'a/b/c']],
    length: 35,
    weights: EVERY_CALL,
  }),
  modelCase('lookalike-keys', 'Among keys that look alike, each call acts on its own key or is refused.', {
    runs: [
      ['caf\u00e9', 'cafe\u0301', 'CAF\u00c9'],
      ['a b', 'a+b', 'a%20b'],
      ['a/b', 'a:b', 'a\\b'],
    ],
    length: 14,
    weights: EVERY_CALL,
  }),
  modelCase('everything', 'Any sequence of the declared calls gives the same answers as a plain map.', {
    runs: [NEIGHBOURS],
    length: 55,
    weights: EVERY_CALL,
    conditional: true,
  }),
];
