namespace Glo;

/// <summary>The program's classes differ from the database's in a way that would lose or reinterpret data.</summary>
public sealed class SchemaMismatchException : GloException
{
    internal SchemaMismatchException(string message)
        : base(message)
    {
    }
}
