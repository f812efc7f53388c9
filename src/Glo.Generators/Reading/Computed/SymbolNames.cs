namespace Glo.Generators.Reading.Computed;

/// <summary>
/// Names the types and members of one getter. What generated code cannot use rejects the getter. Printing then goes on with
/// placeholders, so that no step has to check the one before.
/// </summary>
internal sealed class SymbolNames(Compilation compilation)
{
    // Trimming and NativeAOT warn when a program is published, where no pragma counts.
    private static readonly HashSet<string> BarredAttributes =
    [
        "ObsoleteAttribute", "DeprecatedAttribute", "ExperimentalAttribute", "RequiresPreviewFeaturesAttribute",
        "RequiresUnreferencedCodeAttribute", "RequiresDynamicCodeAttribute", "RequiresAssemblyFilesAttribute",
        "DynamicallyAccessedMembersAttribute",
    ];

    private readonly List<ISymbol> _members = [];

    public bool IsRejected { get; private set; }

    /// <summary>The members that the printed code must bind to.</summary>
    public IEnumerable<ISymbol> Members => _members;

    public Code Reject()
    {
        IsRejected = true;
        return Code.Primary("default");
    }

    public void Require(bool condition) => IsRejected |= !condition;

    public string Of(ITypeSymbol? type) => IsUsable(type) ? type!.Qualified() : Reject().Text;

    /// <summary>Notes that the code uses a member, and gives its simple name.</summary>
    public string Use(ISymbol member)
    {
        Require(IsUsable(member.ContainingType) && !IsBarred(member) && !member.IsGloOutput() && FitsInTree(member));
        _members.Add(member);
        return GeneratedNames.Escape(member.Name);
    }

    public bool IsUsable(ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol array => IsUsable(array.ElementType),
        { IsRefLikeType: true } or { IsAnonymousType: true } or { IsTupleType: true } => false,
        { SpecialType: SpecialType.System_Void or SpecialType.System_IntPtr or SpecialType.System_UIntPtr } => false,
        INamedTypeSymbol
        {
            TypeKind: TypeKind.Class or TypeKind.Struct or TypeKind.Enum or TypeKind.Interface or TypeKind.Delegate,
        } named => named.SelfAndOuter().All(IsUsableLevel) && !IsInBarredAssembly(named),
        _ => false,
    };

    public static bool IsBarred(ISymbol symbol) => AreBarred(symbol.GetAttributes());

    private static bool AreBarred(IEnumerable<AttributeData> attributes) =>
        attributes.Any(attribute => BarredAttributes.Contains(attribute.AttributeClass?.Name ?? ""));

    private bool IsUsableLevel(INamedTypeSymbol type) =>
        type is { IsFileLocal: false, CanBeReferencedByName: true } && !IsBarred(type)
        && type.TypeArguments.All(IsUsable) && !type.TypeParameters.Any(IsBarred);

    private bool IsInBarredAssembly(INamedTypeSymbol type) =>
        !type.IsIn(compilation) && (IsBarred(type.ContainingAssembly) || IsBarred(type.ContainingModule));

    private bool FitsInTree(ISymbol member) => member switch
    {
        IFieldSymbol field => field is { CanBeReferencedByName: true, IsImplicitlyDeclared: false },
        IPropertySymbol { GetMethod: { } getter } property =>
            (property.IsIndexer || property.Parameters.IsEmpty) && !IsBarred(getter) && FitsInTree(getter),
        IMethodSymbol { MethodKind: not MethodKind.LocalFunction, RefKind: RefKind.None, IsVararg: false } method =>
            !method.Name.StartsWith("op_Checked", StringComparison.Ordinal) && !AreBarred(method.GetReturnTypeAttributes())
            && method.Parameters.All(parameter => parameter.RefKind == RefKind.None && !IsBarred(parameter))
            && method.TypeArguments.All(IsUsable) && !method.TypeParameters.Any(IsBarred),
        _ => false,
    };
}
