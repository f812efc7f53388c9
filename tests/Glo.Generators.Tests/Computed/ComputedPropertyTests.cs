using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.Loader;
using Glo.Generators.Tests.Support;
using Glo.Infrastructure;
using Microsoft.CodeAnalysis.CSharp;

namespace Glo.Generators.Tests.Computed;

[Parallelizable(ParallelScope.All)]
public class ComputedPropertyTests
{
    private const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    [TestCase(LanguageVersion.CSharp12, false)]
    [TestCase(LanguageVersion.CSharp14, false)]
    [TestCase(LanguageVersion.CSharp14, true)]
    public void EachLambdaGivesWhatItsGetterGives(LanguageVersion version, bool checksOverflow)
    {
        var project = new TestProject(Repository.Fixture("Computed")) { ParseOptions = new(version) };
        var build = (project with { ChecksOverflow = checksOverflow }).Build().AssertClean();
        var assembly = new AssemblyLoadContext(name: null).LoadFromStream(new MemoryStream(build.Image()));
        var samples = (object[])assembly.GetType("Shop.Samples")!.GetMethod("All")!.Invoke(null, null)!;

        using var scope = Assert.EnterMultipleScope();
        foreach (var instances in samples.GroupBy(sample => sample.GetType()))
        {
            var lambdas = Lambdas(instances.Key);
            var properties = instances.Key.GetProperties(Declared).Where(IsComputed).ToList();
            Assert.That(lambdas.Keys, Is.EquivalentTo(properties.Select(property => property.Name)));
            foreach (var property in properties.Where(property => lambdas.ContainsKey(property.Name)))
            {
                AssertAgree(property, lambdas[property.Name], instances);
            }
        }
    }

    private static void AssertAgree(PropertyInfo property, LambdaExpression lambda, IEnumerable<object> instances)
    {
        var compiled = lambda.Compile();
        new DynamicCodeCheck(property.Name).Visit(lambda);
        Assert.That(lambda.ReturnType, Is.EqualTo(property.PropertyType), property.Name);
        foreach (var instance in instances)
        {
            Assert.That(
                Outcome(() => compiled.DynamicInvoke(instance)),
                Is.EqualTo(Outcome(() => property.GetValue(instance))),
                $"{property.Name}: {lambda}");
        }
    }

    private static bool IsComputed(PropertyInfo property) =>
        property.Name is not ("ObjId" or "EqualityContract") && !property.Name.Contains('.')
        && property.DeclaringType!.GetField($"<{property.Name}>k__BackingField", Declared) is null;

    // The text shows a decimal's scale and the sign of a zero, which equality ignores.
    private static object?[] Outcome(Func<object?> evaluate)
    {
        try
        {
            var value = evaluate();
            return [value, value?.GetType(), value?.ToString()];
        }
        catch (TargetInvocationException failure)
        {
            return [failure.InnerException!.GetType()];
        }
    }

    private static Dictionary<string, LambdaExpression> Lambdas(Type type)
    {
        var generated = type.GetNestedType("GloMapping") ?? type.GetNestedType("GloCodec")!;
        var instance = generated.GetField("Instance")!.GetValue(null);
        var handles = (MemberHandle[])generated.GetMethod("ListMembers", Declared)!.Invoke(instance, null)!;
        return handles.Where(handle => Read(handle, "Body") is not null).ToDictionary(
            handle => (string)Read(handle, "Name")!, handle => ((Lazy<LambdaExpression>)Read(handle, "Body")!).Value);

        static object? Read(MemberHandle handle, string name) =>
            typeof(MemberHandle).GetProperty(name, Declared)!.GetValue(handle);
    }

    /// <summary>Fails on the nodes whose construction makes NativeAOT warn.</summary>
    private sealed class DynamicCodeCheck(string property) : ExpressionVisitor
    {
        public override Expression? Visit(Expression? node)
        {
            Assert.That(node is NewArrayExpression or BinaryExpression { Conversion: not null }, Is.False, property);
            return base.Visit(node);
        }
    }
}
