namespace Glo.Model;

/// <summary>Where a cursor moves to. A cursor is only its query and the key of the last record that it returned.</summary>
internal abstract record CursorMove;

/// <summary>To the record after or before a key, or without one, to the first or last.</summary>
internal sealed record StepMove(ReadOnlyMemory<byte> From, bool Backwards) : CursorMove;

internal sealed record PositionMove(long Position) : CursorMove;

/// <summary>To the first record with a key of the query's index, or else to the one that follows where it would be.</summary>
internal sealed record NearestMove(byte[] Values) : CursorMove;

internal sealed record ObjectMove(ObjId Id) : CursorMove;
