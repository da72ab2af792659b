#include "runtime/plant/polynomial.hpp"

#include <flint/fmpz_poly_factor.h>

namespace plcmc::plant {

Polynomial::Polynomial(const std::vector<mpq_class>& coefficients) : Polynomial() {
  for (std::size_t power = coefficients.size(); power-- > 0;) {
    fmpq_poly_set_coeff_mpq(poly_, static_cast<slong>(power), coefficients[power].get_mpq_t());
  }
}

mpq_class Polynomial::coefficient(long power) const {
  mpq_class result;
  fmpq_poly_get_coeff_mpq(result.get_mpq_t(), poly_, power);
  return result;
}

int Polynomial::signAt(const mpq_class& x) const {
  mpq_class result;
  fmpq_poly_evaluate_mpq(result.get_mpq_t(), poly_, x.get_mpq_t());
  return sgn(result);
}

bool Polynomial::isMultipleOf(const Polynomial& divisor) const {
  return combine(fmpq_poly_rem, *this, divisor).degree() < 0;
}

std::vector<Polynomial> Polynomial::irreducibleFactors() const {
  fmpz_poly_t whole;
  fmpz_poly_init(whole);
  fmpq_poly_get_numerator(whole, poly_);
  fmpz_poly_factor_t factors;
  fmpz_poly_factor_init(factors);
  fmpz_poly_factor(factors, whole);
  std::vector<Polynomial> result(static_cast<std::size_t>(factors->num));
  for (std::size_t index = 0; index < result.size(); ++index) {
    fmpq_poly_set_fmpz_poly(result[index].poly_, factors->p + index);
    fmpq_poly_make_monic(result[index].poly_, result[index].poly_);
  }
  fmpz_poly_factor_clear(factors);
  fmpz_poly_clear(whole);
  return result;
}

unsigned Polynomial::rootsAtMost(const mpq_class& low, const mpq_class& high) const {
  // Maps the interval to the positive numbers: first to (0, 1), and then by x -> 1 / (x + 1).
  Polynomial mapped = combine(fmpq_poly_compose, *this, Polynomial({low, high - low}));
  fmpq_poly_reverse(mapped.poly_, mapped.poly_, degree() + 1);
  mapped = combine(fmpq_poly_compose, mapped, Polynomial({1, 1}));
  unsigned changes = 0;
  int previous = 0;
  for (long power = 0; power <= mapped.degree(); ++power) {
    const int next = fmpz_sgn(fmpq_poly_numref(mapped.poly_) + power);
    if (next * previous < 0) ++changes;
    if (next != 0) previous = next;
  }
  return changes;
}

}  // namespace plcmc::plant
