using Glo.Model;

namespace Glo;

/// <summary>What only an index of text can do.</summary>
public static class TextIndexExtensions
{
    /// <summary>
    /// The objects whose keys match a pattern, in which <c>*</c> is any run of characters, <c>?</c> is one character, and
    /// a backslash makes the next one literal. It seeks by the pattern's literal prefix, and ignores case if the index does.
    /// </summary>
    /// <exception cref="QueryException">
    /// The pattern ends in a lone backslash, or the text is stored through a converter.
    /// </exception>
    public static IndexSelection<T, TText> Matching<T, TText>(this ObjIndex<T, TText> index, string pattern)
        where T : class
        where TText : IEquatable<string>?, IEnumerable<char>?
    {
        ArgumentNullException.ThrowIfNull(index);
        ArgumentNullException.ThrowIfNull(pattern);
        _ = new TextPattern(pattern, ignoreCase: false); // Throws for a pattern that is not valid.
        return index.Codec.IsConverted
            ? throw new QueryException(
                $"{index.Index} holds converted values, so a pattern means nothing to it. Use EqualTo or Between.")
            : index.Filter(new KeyFilter(KeyOperator.Matching, Literal.Of(pattern)!.Bytes));
    }
}
