namespace Glo.Api;

/// <summary>Is told of each reference in an object that is being written, and gives the id to write for it.</summary>
internal interface IReferenceSink
{
    ObjId Identify(object target, bool isLazy);

    /// <summary>A lazy reference whose target has not been loaded through it.</summary>
    ObjId IdentifyUnloaded(LazyLink link);

    /// <summary>A lazy collection, or null. Its entries are stored beside the record, and its stamp in it.</summary>
    long IdentifyCollection(LazyEntries? entries);

    /// <summary>The id under which the blob's present bytes are, or will be, stored for the object.</summary>
    long IdentifyBlob(Blob blob);

    /// <summary>A set or dictionary whose keys may change.</summary>
    void NoteHashed(HashedEntries entries);
}
