import { accessFeature } from '../access/feature.js';
import { encryptionFeature } from '../encryption/feature.js';
import { lifecycleFeature } from '../lifecycle/feature.js';
import { lockFeature } from '../lock/feature.js';
import { storageClassFeature } from '../storage-class/feature.js';
import { taggingFeature } from '../tagging/feature.js';
import type { Feature } from './feature.js';

export type { CopySource, Feature } from './feature.js';

type Hooks = { [Name in keyof Feature]-?: NonNullable<Feature[Name]>[] };

let gathered: Hooks | undefined;

/** The areas' hooks by name. Gathered on first use, because the areas and the operations import each other. */
export function hooks(): Hooks {
  if (gathered) return gathered;
  const features = [
    accessFeature,
    taggingFeature,
    lifecycleFeature,
    storageClassFeature,
    encryptionFeature,
    lockFeature,
  ];
  const all = <Name extends keyof Feature>(name: Name): NonNullable<Feature[Name]>[] =>
    features.map((feature) => feature[name]).filter((hook) => hook !== undefined);
  gathered = {
    bucketSettings: all('bucketSettings'),
    objectSettings: all('objectSettings'),
    changesCopy: all('changesCopy'),
    checkUpload: all('checkUpload'),
    checkRead: all('checkRead'),
    writeHeaders: all('writeHeaders'),
    readHeaders: all('readHeaders'),
    storageClass: all('storageClass'),
    listingFields: all('listingFields'),
    checkRemoval: all('checkRemoval'),
  };
  return gathered;
}
