namespace Glo;

/// <summary>Lets the parts of a composite key be passed as separate arguments.</summary>
public static class CompositeIndexExtensions
{
    /// <inheritdoc cref="ObjIndex{T, TKey}.EqualTo"/>
    public static IndexSelection<T, CompositeKey<T1, T2>> EqualTo<T, T1, T2>(
        this ObjIndex<T, CompositeKey<T1, T2>> index, T1 first, T2 second)
        where T : class => index.EqualTo((first, second));

    /// <inheritdoc cref="ObjIndex{T, TKey}.EqualTo"/>
    public static IndexSelection<T, CompositeKey<T1, T2, T3>> EqualTo<T, T1, T2, T3>(
        this ObjIndex<T, CompositeKey<T1, T2, T3>> index, T1 first, T2 second)
        where T : class => index.EqualTo((first, second));

    /// <inheritdoc cref="ObjIndex{T, TKey}.EqualTo"/>
    public static IndexSelection<T, CompositeKey<T1, T2, T3>> EqualTo<T, T1, T2, T3>(
        this ObjIndex<T, CompositeKey<T1, T2, T3>> index, T1 first, T2 second, T3 third)
        where T : class => index.EqualTo((first, second, third));

    /// <inheritdoc cref="ObjIndex{T, TKey}.EqualTo"/>
    public static IndexSelection<T, CompositeKey<T1, T2, T3, T4>> EqualTo<T, T1, T2, T3, T4>(
        this ObjIndex<T, CompositeKey<T1, T2, T3, T4>> index, T1 first, T2 second)
        where T : class => index.EqualTo((first, second));

    /// <inheritdoc cref="ObjIndex{T, TKey}.EqualTo"/>
    public static IndexSelection<T, CompositeKey<T1, T2, T3, T4>> EqualTo<T, T1, T2, T3, T4>(
        this ObjIndex<T, CompositeKey<T1, T2, T3, T4>> index, T1 first, T2 second, T3 third)
        where T : class => index.EqualTo((first, second, third));

    /// <inheritdoc cref="ObjIndex{T, TKey}.EqualTo"/>
    public static IndexSelection<T, CompositeKey<T1, T2, T3, T4>> EqualTo<T, T1, T2, T3, T4>(
        this ObjIndex<T, CompositeKey<T1, T2, T3, T4>> index, T1 first, T2 second, T3 third, T4 fourth)
        where T : class => index.EqualTo((first, second, third, fourth));

    /// <inheritdoc cref="UniqueIndex{T, TKey}.Find(TKey)"/>
    public static T? Find<T, T1, T2>(this UniqueIndex<T, CompositeKey<T1, T2>> index, T1 first, T2 second)
        where T : class => index.Find((first, second));

    /// <inheritdoc cref="UniqueIndex{T, TKey}.Find(TKey)"/>
    public static T? Find<T, T1, T2, T3>(this UniqueIndex<T, CompositeKey<T1, T2, T3>> index, T1 first, T2 second, T3 third)
        where T : class => index.Find((first, second, third));

    /// <inheritdoc cref="UniqueIndex{T, TKey}.Find(TKey)"/>
    public static T? Find<T, T1, T2, T3, T4>(
        this UniqueIndex<T, CompositeKey<T1, T2, T3, T4>> index, T1 first, T2 second, T3 third, T4 fourth)
        where T : class => index.Find((first, second, third, fourth));
}
