namespace Glo;

/// <summary>Maps a type that Glo cannot store to one that it can. Null is stored as null, without the converter.</summary>
/// <typeparam name="TValue">The type in the program.</typeparam>
/// <typeparam name="TStored">The type in the database, which also orders an index. It may hold no references.</typeparam>
public interface IGloConverter<TValue, TStored>
{
    /// <summary>Gives the form to store. Equal values must give equal forms.</summary>
    TStored ToStored(TValue value);

    /// <summary>Gives back the value.</summary>
    TValue FromStored(TStored stored);
}
