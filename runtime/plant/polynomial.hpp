#pragma once

#include <flint/fmpq_poly.h>
#include <gmpxx.h>

#include <vector>

namespace plcmc::plant {

/// A polynomial with rational coefficients, on FLINT.
class Polynomial {
 public:
  Polynomial() { fmpq_poly_init(poly_); }
  /// Lowest power first.
  explicit Polynomial(const std::vector<mpq_class>& coefficients);
  Polynomial(const Polynomial& other) : Polynomial() { fmpq_poly_set(poly_, other.poly_); }
  Polynomial(Polynomial&& other) noexcept : Polynomial() { fmpq_poly_swap(poly_, other.poly_); }
  Polynomial& operator=(Polynomial other) noexcept {
    fmpq_poly_swap(poly_, other.poly_);
    return *this;
  }
  ~Polynomial() { fmpq_poly_clear(poly_); }

  /// -1 for the zero polynomial.
  long degree() const { return fmpq_poly_degree(poly_); }
  mpq_class coefficient(long power) const;
  int signAt(const mpq_class& x) const;
  bool isMultipleOf(const Polynomial& divisor) const;

  /// The distinct factors that have no factors themselves, each in one normal form.
  std::vector<Polynomial> irreducibleFactors() const;
  /// By Descartes' rule, at least the number of roots strictly between the two; exactly that if it is 0 or 1.
  unsigned rootsAtMost(const mpq_class& low, const mpq_class& high) const;

  friend bool operator==(const Polynomial& a, const Polynomial& b) {
    return fmpq_poly_equal(a.poly_, b.poly_) != 0;
  }
  friend Polynomial operator+(const Polynomial& a, const Polynomial& b) {
    return combine(fmpq_poly_add, a, b);
  }
  friend Polynomial operator-(const Polynomial& a, const Polynomial& b) {
    return combine(fmpq_poly_sub, a, b);
  }
  friend Polynomial operator*(const Polynomial& a, const Polynomial& b) {
    return combine(fmpq_poly_mul, a, b);
  }

 private:
  using Operation = void (*)(fmpq_poly_struct*, const fmpq_poly_struct*, const fmpq_poly_struct*);
  static Polynomial combine(Operation operation, const Polynomial& a, const Polynomial& b) {
    Polynomial result;
    operation(result.poly_, a.poly_, b.poly_);
    return result;
  }

  fmpq_poly_t poly_;
};

}  // namespace plcmc::plant
