// What assignability misses: `{ a?: 1, b?: 2 }` and `{ a?: 1 }` are assignable both ways, and `() => void` is
// assignable to `(a: 1) => void`, yet a program that names `b` or passes `a` no longer compiles.

export type Assignable<From extends To, To> = From;
export type Nothing<Found extends never> = Found;

/** The path of each member or argument within `Old` that `New` no longer has, at any depth. */
export type Lost<Old, New, Path extends string> =
  Old extends unknown
    ? true extends IsAmong<Old, New> ? never : LostFrom<Old, Successors<Old, New>, Path>
    : never;

type IsSame<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type IsAmong<Member, Union> = Union extends unknown ? IsSame<Member, Union> : never;

/** The members of the union `New` that may stand for `Old`. If there are none, assignability decides. */
type Successors<Old, New> = New extends object ? (Old extends New ? New : New extends Old ? New : never) : never;

type LostFrom<Old, New, Path extends string> =
  [New] extends [never] ? never
  : [Old, New] extends [Promise<infer OldValue>, Promise<infer NewValue>] ? Lost<OldValue, NewValue, Path>
  : [Old, New] extends [readonly (infer OldItem)[], readonly (infer NewItem)[]] ? Lost<OldItem, NewItem, `${Path}[]`>
  : [Old, New] extends [(...all: infer OldArguments) => infer OldResult, (...all: infer NewArguments) => infer NewResult]
    ? LostArguments<OldArguments, NewArguments, Path> | Lost<OldResult, NewResult, `${Path}()`>
  : Old extends object ? { [Key in keyof Old & string]: LostMember<Old, New, Key, `${Path}.${Key}`> }[keyof Old & string]
  : never;

type LostArguments<Old extends unknown[], New extends unknown[], Path extends string> =
  Old extends New
    ? { [At in keyof Old & `${number}`]: Lost<Old[At], New[At & keyof New], `${Path}(#${At})`> }[keyof Old & `${number}`]
    : `an argument of ${Path}`;

type LostMember<Old, New, Key extends keyof Old, Path extends string> =
  Key extends keyof New
    ? Lost<Old[Key], New[Key], Path> | ([IsWritable<Old, Key>, IsWritable<New, Key>] extends [true, false] ? `writing to ${Path}` : never)
    : Path;

type IsWritable<Type, Key extends keyof Type> = IsSame<Pick<Type, Key>, { -readonly [Own in keyof Pick<Type, Key>]: Type[Own] }>;
