namespace Glo.Common;

/// <summary>What a lock or a watch covers: an object, or the entries of one of its lazy collections, to a depth.</summary>
internal readonly record struct GraphScope(ObjId Root, int? Collection, DeepMode Depth);
